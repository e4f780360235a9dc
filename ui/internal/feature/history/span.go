package history

import (
	"fmt"
	"sort"
	"strings"

	versions "quire/internal/text/history"
	"quire/ui/internal/dialog"
)

// An end is one of the two of a span of versions.
type end bool

const (
	older end = false
	newer end = true
)

// groupOf returns the group that has a version.
func (b *browser) groupOf(n int) int {
	return sort.Search(len(b.groups), func(i int) bool { return b.groups[i].Last >= n })
}

func (b *browser) group() int { return b.groupOf(b.to) }

// spanned returns the first and the last of the groups whose changes are shown.
func (b *browser) spanned() (oldest, newest int) { return b.groupOf(min(b.from+1, b.to)), b.group() }

func (b *browser) showGroup(i int) {
	g := b.groups[min(max(i, 0), len(b.groups)-1)]
	b.show(g.First-1, g.Last)
}

func (b *browser) showChange(n int) {
	n = min(n, b.timeline.Len())
	b.show(n-1, n)
}

// widen moves one end of the span by a group, as Shift moves one end of a selection.
func (b *browser) widen(step int) {
	fixed, moving := b.spanned()
	if b.widens == older {
		fixed, moving = moving, fixed
	}
	moving = min(max(moving+step, 0), len(b.groups)-1)
	b.show(b.groups[min(fixed, moving)].First-1, b.groups[max(fixed, moving)].Last)
	b.widens = moving > fixed
}

func (b *browser) askSince() {
	dialog.Ask(b, "Changes since (2h, 3d, 14:30, a name)", "", func(typed string) {
		b.Show(b)
		n, warning, err := versions.Lineage{b.timeline}.Choice().Find(strings.TrimSpace(typed), b.Env().Now.In(zoneOf(b.Env())))
		if b.Fail(err) {
			b.typing = true
			return
		}
		b.show(n, b.timeline.Len())
		if n == b.to {
			b.Say("Nothing has changed since then.")
		} else if warning != "" {
			b.Say("The history is younger than that, so all of it is shown.")
		}
	}).Cancel = func() { b.Show(b) }
}

// describeSpan says, for the status line, which changes are shown.
func (b *browser) describeSpan() string {
	oldest, newest := b.spanned()
	if oldest == newest {
		return fmt.Sprintf("version %d of %d  %s", b.to, b.timeline.Len(), credit(b.Env(), b.timeline.Stamp(b.to)))
	}
	return fmt.Sprintf("changes %d–%d of %d  %s to %s", b.from+1, b.to, b.timeline.Len(),
		when(b.Env(), b.timeline.Stamp(b.from+1).Time), when(b.Env(), b.timeline.Stamp(b.to).Time))
}
