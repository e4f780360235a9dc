// Package news says what others have changed in a shared file since the user last had it on screen.
//
// Its state is, for each buffer, the marks of those changes. They are worked out once, when the
// buffer is first on screen and has caught up with its relay, and then follow edits until Esc.
package news

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/review/unseen"
	"quire/internal/text/ranges"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
	"quire/undo"
)

type news struct {
	editor.Host
	buffers view.Each[*view.Buffer, bufferNews]
}

// A bufferNews is one buffer's state. Its marks are in the buffer's Text.
type bufferNews struct {
	known, hidden, stepping bool
	marks                   ranges.Set[unseen.Change]
	since                   string // set while the summary is on show, so that threads that come late join it
	told                    int    // the review's count of changes when it was worded
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	n := &news{h, view.Each[*view.Buffer, bufferNews]{}}
	return editor.Feature{
		Name:         "news",
		Commands:     editor.Review.Of(editor.Command{Name: "whats-new", Title: "What is new", Keys: editor.Keys{"Alt+'"}, Run: n.next}),
		Follow:       n.follow,
		Cancel:       func(v *view.View) { n.buffers.Of(v.Buffer).hidden = true },
		BufferClosed: n.buffers.Drop,
		Update:       n.update,
		Marks:        n.marks,
		State:        editor.Keep(n.saveState, n.restoreState),
	}
}

func (n *news) follow(b *view.Buffer, f *participant.Followed) {
	if u := n.buffers[b]; u != nil && f.Reset {
		u.marks = ranges.Set[unseen.Change]{}
	} else if u != nil && !u.marks.Empty() {
		u.marks.Follow(&f.Edit, ranges.Exclusive)
	}
}

func (n *news) update() {
	onScreen := n.Panes().OnScreen()
	for _, b := range n.Buffers().All() {
		review, u := b.Doc.Review(), n.buffers.Of(b)
		shown := slices.ContainsFunc(onScreen, func(v *view.View) bool { return v.Buffer == b })
		if shown && !u.known && b.Doc.Share().State() != participant.Connecting && b.Doc.Participant().Idle() {
			n.find(b, u)
		}
		if n.Message().Topic != record.Unseen || !shown {
			u.since = ""
		} else if u.since != "" && u.told != review.Changes() {
			n.tell(b, u)
		}
		review.Show(shown && u.known)
	}
}

// find works out a buffer's news, unless the history must be read first.
func (n *news) find(b *view.Buffer, u *bufferNews) {
	review, me := b.Doc.Review(), b.Doc.Participant()
	if b.Doc.Share() == nil || review.LastSeen == nil && me.Origin().Author.ID != me.Author().ID {
		u.known = true // to someone who has just joined, it is all new
		return
	}
	var seen undo.Vector
	since := "you shared it"
	if last := review.LastSeen; last != nil {
		seen, since = last.Text, "you last looked ("+phrase.When(last.Time, n.Env().Now, n.Env().Start.Zone)+")"
	}
	if !seen.Covers(me.Floor().Vector) && b.Doc.History().Ask() == nil {
		return
	}
	u.known = true
	var marks []ranges.Range[unseen.Change]
	for _, m := range unseen.Since(me, seen) {
		marks = append(marks, ranges.Range[unseen.Change]{From: b.FromDoc(m.From), To: b.FromDoc(m.To), Value: m.Value})
	}
	u.marks, u.since = ranges.Of(marks...), since
	n.tell(b, u)
}

func (n *news) tell(b *view.Buffer, u *bufferNews) {
	review := b.Doc.Review()
	u.told = review.Changes()
	var records []*remark.Record
	for _, t := range unseenThreads(b) {
		records = append(records, slices.DeleteFunc(append([]*remark.Record{t.Opener}, t.Replies...), func(r *remark.Record) bool { return !review.Unseen(r) })...)
	}
	words := strings.TrimSpace(summary(unseen.Places(&u.marks)) + " " + remark.Summary(records))
	if old := n.Message(); words != "" && !old.Problem && old.Topic != record.Met {
		n.Tell(record.Notice{Text: fmt.Sprintf("Since %s: %s %s steps through.", u.since, words, n.Commands().KeyOf("whats-new")), Topic: record.Unseen})
	}
}

func unseenThreads(b *view.Buffer) []*threads.Thread {
	review := b.Doc.Review()
	return review.Where(func(t *threads.Thread) bool {
		return t.IsOpen() && (review.Unseen(t.Opener) || slices.ContainsFunc(t.Replies, review.Unseen))
	})
}

func summary(places []ranges.Range[unseen.Change]) string {
	var names, parts []string
	counts := map[string]int{}
	for _, p := range places {
		name := p.Value.Author.Name
		if counts[name] == 0 {
			names = append(names, name)
		}
		counts[name]++
	}
	for _, name := range names {
		parts = append(parts, phrase.Shorten(name, 16)+" changed "+phrase.Count(counts[name], "place"))
	}
	if len(parts) == 0 {
		return ""
	}
	return remark.List(parts) + "."
}

// next goes to the change or the new thread after the cursor, round the end.
func (n *news) next(v *view.View) {
	type stop struct {
		at    int
		words string
	}
	var stops []stop
	u, env := n.buffers.Of(v.Buffer), n.Env()
	for _, p := range unseen.Places(&u.marks) {
		stops = append(stops, stop{p.From, p.Value.Author.Name + " (" + phrase.When(p.Value.Time, env.Now, env.Start.Zone) + ") " + p.Value.Summary()})
	}
	for _, t := range unseenThreads(v.Buffer) {
		if t.Fit != threads.Unplaced && v.Doc.Share() != nil {
			stops = append(stops, stop{v.FromDoc(t.From), t.Summary()})
		}
	}
	slices.SortStableFunc(stops, func(a, b stop) int { return a.at - b.at })
	stops = slices.CompactFunc(stops, func(a, b stop) bool { return a.at == b.at })
	if len(stops) == 0 {
		n.Say("Nothing is new since you last looked.")
		return
	}
	i := max(0, slices.IndexFunc(stops, func(s stop) bool { return s.at > v.Head() }))
	if !u.stepping {
		i = 0
	}
	u.hidden, u.stepping = false, true
	v.MoveTo(v.Snap(stops[i].at))
	v.Centre, v.Marking = true, false
	count := fmt.Sprintf("%d of %d: ", i+1, len(stops))
	n.Say("%s", count+phrase.Shorten(stops[i].words, max(20, env.Screen.Width-len(count)-4)))
}

func (n *news) marks(v *view.View, from, to int) []render.Layer {
	u := n.buffers[v.Buffer]
	if u == nil || u.hidden || u.marks.Empty() {
		return nil
	}
	looks := &n.Env().Theme
	look := func(c unseen.Change) screen.Style {
		if !c.Added && c.Format == "" {
			return screen.Style{Fg: looks.Deleted.Fg, Attr: screen.Reverse}
		}
		return screen.Style{Attr: screen.Bold}.Over(looks.InkOf(c.Author))
	}
	number := func(c unseen.Change) screen.Style { return looks.Of(c.Author) }
	return []render.Layer{
		{Level: render.Changes, Shape: render.Columns, Marks: ranges.Convert(u.marks.In(from, to), look)},
		{Level: render.Changes, Shape: render.LineNumbers, Marks: ranges.Convert(u.marks.In(from, to), number)},
	}
}

// State is one buffer's part of a checkpoint.
type State struct {
	Known, Hidden, Stepping bool                          `json:",omitempty"`
	Marks                   []ranges.Range[unseen.Change] `json:",omitempty"`
	Since                   string                        `json:",omitempty" scrub:"keep"`
}

func (n *news) saveState() (all []State) {
	for _, b := range n.Buffers().All() {
		u := n.buffers.Of(b)
		all = append(all, State{u.known, u.hidden, u.stepping, slices.Collect(u.marks.All()), u.since})
	}
	return all
}

func (n *news) restoreState(all []State) {
	for i, b := range n.Buffers().All() {
		if i < len(all) {
			*n.buffers.Of(b) = bufferNews{all[i].Known, all[i].Hidden, all[i].Stepping, ranges.Of(all[i].Marks...), all[i].Since, b.Doc.Review().Changes()}
		}
	}
}
