package monkey

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"quire/internal/text/charset"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/replay"
)

// A checker looks at an editor after each of its events.
type checker struct {
	raw bool // a text may hold invalid bytes
	off bool // for a test of many keys, since checking lays out the whole text
}

func (c *checker) check(e *editor.Editor) error {
	if c.off {
		return nil
	}
	if doc := e.Document(); doc != nil && !doc.Huge() {
		// Bytes in another encoding may be read as UTF-8 later.
		c.raw = c.raw || doc.Encoding().Charset() != charset.UTF8
		if text := doc.Text().String(); !c.raw && !utf8.ValidString(text) {
			return fmt.Errorf("a character is split: %q", text)
		}
	}
	return e.Check()
}

func crashed(p *replay.Panic) error {
	place, _, _ := strings.Cut(strings.Join(p.Stack, " "), " ")
	return fmt.Errorf("a panic in %s: %s", place, p)
}

// checkReplays replays a run from its JSON Lines: whole, and from its first,
// middle and last checkpoints, as when the lines before those have been dropped.
func checkReplays(b *replay.Bundle) error {
	var file bytes.Buffer
	if err := b.Write(&file); err != nil {
		return err
	}
	read, err := replay.Read(&file)
	if err != nil {
		return err
	}
	starts := []int{0}
	for i, line := range read.Lines {
		if line.Checkpoint != nil {
			starts = append(starts, i)
		}
	}
	last := len(starts) - 1
	for _, from := range slices.Compact([]int{0, starts[min(1, last)], starts[(last+1)/2], starts[last]}) {
		part := replay.NewBundle(b.Header.Program, read.Lines[from:]...)
		switch p, err := replay.Run(part); {
		case err != nil:
			return err
		case p.Panic != nil:
			return fmt.Errorf("the replay panics: from line %d: %s", from, p.Panic)
		case p.Departed != 0:
			return fmt.Errorf("the replay departs: from line %d, at event %d", from, p.Departed)
		case p.Events != part.Events():
			return fmt.Errorf("the replay ends early: from line %d, after %d of %d events", from, p.Events, part.Events())
		}
	}
	return nil
}

// recheck runs a bundle's events with the checks, and returns the first fault.
func recheck(b *replay.Bundle, c checker) error {
	return attempt(func() {
		var e *editor.Editor
		for _, line := range b.Lines {
			var err error
			switch {
			case line.Start != nil:
				e = editor.New(*line.Start, feature.All())
			case line.Checkpoint != nil && e == nil:
				e, err = editor.Restore(line.Checkpoint, feature.All())
			case line.Event != nil:
				e.Handle(*line.Event)
				err = c.check(e)
			}
			must(err)
		}
	})
}

// Shrunken returns a failed run's bundle, cut to what breaks the same invariant,
// and the fault as it shows there. If the events alone do not show it, as when
// a replay departs, both are returned as they are.
func (r Result) Shrunken(fault error) (*replay.Bundle, error) {
	kind := func(err error) string {
		name, _, _ := strings.Cut(fmt.Sprint(err), ":")
		return name
	}
	still := func(b *replay.Bundle) bool { return kind(recheck(b, checker{raw: r.raw})) == kind(fault) }
	if !still(r.Bundle) {
		return r.Bundle, fault
	}
	small := replay.Shrink(r.Bundle, still)
	return small, recheck(small, checker{raw: r.raw})
}
