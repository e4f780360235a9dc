// Package review shows threads beside their text, and has the commands that add to them and
// close them. Git's conflict markers get a collision's colours and keys.
//
// The threads are the documents'. Its own state is, for each view, which of the threads
// at the cursor was chosen; for each buffer, where its conflict markers are; and a comment left unposted.
package review

import (
	"slices"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

type review struct {
	editor.Host
	views     view.Each[*view.View, Focus]
	conflicts view.Each[*view.Buffer, conflicts]
	cards     cardCache
	draft     string    // a comment that was closed unposted
	awaited   remark.ID // in a file that is being opened
}

// A Focus is a view's part of the state.
type Focus struct {
	Chosen  remark.ID `json:",omitzero"`  // it counts only while the cursor is on it
	Closed  bool      `json:",omitempty"` // it was chosen as a closed one, from the list
	Visited bool      `json:",omitempty"` // a command went to it
	Hidden  bool      `json:",omitempty"` // the panel, until the cursor is on another thread
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	r := &review{Host: h, views: view.Each[*view.View, Focus]{}, conflicts: view.Each[*view.Buffer, conflicts]{}}
	keys := func(key input.Key) editor.Keys { return editor.Keys{key} }
	return editor.Feature{
		Name: "review",
		Commands: editor.Review.Of([]editor.Command{
			{Name: "add-comment", Title: "Add a comment", Keys: keys("Alt+Q"), Run: r.comment, Hint: "Comment", HintIf: mayComment},
			{Name: "suggest", Title: "Suggest edits, on or off", Keys: keys("Alt+U"), Run: r.toggle},
			{Name: "next-thread", Title: "Next thread", Keys: keys("Alt+;"), Run: r.visit(1, false), Hint: "Threads", HintIf: hasThreads},
			{Name: "previous-thread", Title: "Previous thread", Keys: keys("Alt+:"), Run: r.visit(-1, false)},
			{Name: "threads", Title: "Threads", Run: r.list},
			{Name: "folder-threads", Title: "Threads in the folder", Run: r.listFolder},
			{Name: "read-thread", Title: "Read the whole thread", Keys: keys("Alt+9"), Run: r.onThread(r.read)},
			{Name: "reply", Title: "Reply to this thread", Keys: keys("Alt+Enter"), Run: r.onThread(r.reply)},
			{Name: "accept", Title: "Accept this suggestion", Keys: keys("Alt+="), Run: r.onThread(r.accept)},
			{Name: "resolve", Title: "Resolve this thread, or reject this suggestion", Keys: keys("Alt+X"), Run: r.onThread(r.resolve)},
			{Name: "reopen", Title: "Reopen this thread", Run: r.onThread(r.reopen)},
			{Name: "edit-comment", Title: "Edit my comment", Run: r.onThread(r.reword)},
			{Name: "withdraw", Title: "Withdraw my comment or suggestion", Run: r.onThread(r.withdraw)},
			{Name: "accept-all", Title: "Accept all suggestions", Run: r.acceptAll},
			{Name: "reject-all", Title: "Reject all suggestions", Run: r.rejectAll},
			{Name: "next-collision", Title: "Next collision or conflict", Keys: keys("Alt+0"), Run: r.visit(1, true)},
			{Name: "keep-mine", Title: "Keep my version", Keys: keys("Alt+1"), Run: r.choose(threads.Mine)},
			{Name: "keep-theirs", Title: "Keep their version", Keys: keys("Alt+2"), Run: r.choose(threads.Theirs)},
			{Name: "keep-both", Title: "Keep both versions", Keys: keys("Alt+3"), Run: r.choose(threads.Both)},
		}...),
		Handle:       r.hear,
		Intercept:    r.click,
		Cancel:       r.hide,
		Follow:       func(b *view.Buffer, f *participant.Followed) { r.conflicts.Of(b).follow(f) },
		Advise:       r.advise,
		ViewClosed:   r.views.Drop,
		BufferClosed: r.conflicts.Drop,
		Update:       r.update,
		Room:         r.room,
		Marks:        r.marks,
		Draw:         r.draw,
		Status:       r.status,
		Note:         r.hints,
		State:        editor.Keep(r.saveState, r.restoreState),
		Busy:         func() bool { return r.awaited != remark.ID{} },
		Check:        check,
	}
}

func mayComment(v *view.View) bool {
	return v.Suggesting || v.Doc.Share() != nil && !v.Selection().Empty()
}
func hasThreads(v *view.View) bool { return v.Doc.Review().Open() > 0 }

// hear stops waiting for a thread once the user does something else.
func (r *review) hear(event *editor.Event) {
	if event.Key != "" || event.Mouse != nil {
		r.awaited = remark.ID{}
	}
}

// advise adds the key that visits what a notice tells of, which only the editor knows.
func (r *review) advise(n record.Notice) record.Notice {
	switch here := r.View().Doc; {
	case n.Topic == record.Met && here.Review().Collisions() > 0:
		n.Text += " " + r.Commands().KeyOf("next-collision") + " goes there."
	case n.Topic == record.Met:
		n.Text += " See " + r.Commands().KeyOf("folder-threads") + "."
	}
	return n
}

func (r *review) update() {
	for _, b := range r.Buffers().All() {
		if role := b.Doc.Review().Role(); role != threads.Editor { // its link may have changed
			r.Buffers().Suggest(b, role == threads.Commenter)
		}
	}
	v := r.View()
	if t := v.Doc.Review().Get(r.awaited); t != nil && t.Fit != threads.Unplaced {
		r.goTo(v, t)
		r.awaited = remark.ID{}
	}
	if focus, t := r.views.Of(v), r.current(v); t == nil {
		*focus = Focus{}
	} else if t.ID != focus.Chosen {
		*focus = Focus{Chosen: t.ID}
	}
}

// touches reports whether a shown position is on a thread's words, or on those that it suggests.
func touches(v *view.View, t *threads.Thread, pos int) bool {
	preview := v.Preview()
	from, _ := preview.Range(t.From, t.To)
	own := preview.Of(t)
	return t.Fit != threads.Unplaced && (own.From <= pos && pos <= own.To || from <= pos && pos <= preview.After(t.To))
}

// current returns the thread at a view's cursor, or nil. Of several, it is the chosen one, or else the shortest.
func (r *review) current(v *view.View) (current *threads.Thread) {
	all, pos := v.Doc.Review(), v.ToShown(v.Head())
	if t := all.Get(r.views.Of(v).Chosen); t != nil && touches(v, t, pos) && (t.IsOpen() || r.views.Of(v).Closed) {
		return t
	}
	for _, t := range all.In(v.ToDoc(v.Head()), v.ToDoc(v.Head())) {
		if touches(v, t, pos) && (current == nil || t.To-t.From < current.To-current.From) {
			current = t
		}
	}
	return current
}

func (r *review) goTo(v *view.View, t *threads.Thread) {
	pos := v.FromDoc(t.From)
	if t.From == t.To {
		pos = v.FromShown(v.Preview().Of(t).From)
	}
	v.MoveTo(v.Snap(pos))
	v.Centre, v.Marking, v.Run = true, false, view.NoRun
	*r.views.Of(v) = Focus{Chosen: t.ID, Closed: !t.IsOpen()}
}

func (r *review) hide(v *view.View) { r.views.Of(v).Hidden = true }

// A stop is a thread or a conflict, in the document.
type stop struct {
	at     int
	thread *threads.Thread
}

func (r *review) stops(v *view.View, collisionsOnly bool) (stops []stop) {
	for _, t := range v.Doc.Review().In(0, v.Doc.Text().Len()) {
		if !collisionsOnly || t.Kind() == remark.Collision {
			stops = append(stops, stop{t.From, t})
		}
	}
	for _, c := range r.conflictsIn(v.Buffer) {
		stops = append(stops, stop{at: v.ToDoc(c.from)})
	}
	slices.SortStableFunc(stops, func(a, b stop) int { return a.at - b.at })
	return stops
}

// visit returns the command that goes to the next stop in a direction, round the ends.
func (r *review) visit(direction int, collisionsOnly bool) func(*view.View) {
	return func(v *view.View) {
		stops, head, current := r.stops(v, collisionsOnly), v.ToDoc(v.Head()), r.current(v)
		if len(stops) == 0 {
			r.sayNone(v, collisionsOnly)
			return
		}
		i := slices.IndexFunc(stops, func(s stop) bool { return s.at == head && s.thread == current })
		if i >= 0 && (current == nil || r.views.Of(v).Visited) {
			i += direction
		} else if i < 0 {
			i, _ = slices.BinarySearchFunc(stops, head, func(s stop, head int) int { return s.at - head })
			i += min(direction, 0)
		}
		i = (i + len(stops)) % len(stops)
		if stops[i].thread != nil {
			r.goTo(v, stops[i].thread)
			r.views.Of(v).Visited = true
			return
		}
		v.MoveTo(v.Snap(v.FromDoc(stops[i].at)))
		v.Centre, v.Marking = true, false
	}
}

func (r *review) sayNone(v *view.View, collisionsOnly bool) {
	switch {
	case collisionsOnly:
		r.Say("This file has no collisions or conflicts.")
	case hasThreads(v):
		r.Say("The text that the threads are about has not come yet.")
	default:
		r.Say("This file has no open threads. %s adds a comment.", r.Commands().KeyOf("add-comment"))
	}
}

func (r *review) status(v *view.View) (fields []render.Field) {
	if v.Suggesting {
		fields = append(fields, render.Field{Text: " suggesting ", Style: r.Env().Theme.Of(v.Doc.Participant().Author()), Slot: render.Mode})
	}
	if n := len(r.conflictsIn(v.Buffer)); n > 0 {
		fields = append(fields, render.Field{Text: phrase.Count(n, "conflict"), Slot: render.Access, Rank: 2})
	}
	all := v.Doc.Review()
	if n := all.Collisions(); n > 0 {
		fields = append(fields, render.Field{Text: phrase.Count(n, "collision"), Slot: render.Access, Rank: 1})
	}
	if n := all.Open() - all.Collisions(); n > 0 {
		fields = append(fields, render.Field{Text: phrase.Count(n, "thread"), Slot: render.Access, Rank: 2})
	}
	return fields
}

// hints names the keys for what is at the cursor.
func (r *review) hints(v *view.View) (note editor.Note) {
	add := func(pairs ...string) {
		for pair := range slices.Chunk(pairs, 2) {
			if keys := r.Commands().Named(pair[0]).Keys; len(keys) > 0 {
				note.Hints = append(note.Hints, render.Hint{Key: string(keys[0]), Word: pair[1]})
			}
		}
	}
	t, role := r.current(v), v.Doc.Review().Role()
	switch _, inConflict := r.conflictAt(v); {
	case inConflict:
		add("keep-mine", "Mine", "keep-theirs", "Theirs", "keep-both", "Both", "next-collision", "Next")
	case t == nil || v.Run != view.NoRun || !t.IsOpen():
	case role == threads.Reader:
		add("next-thread", "Next")
	case t.Kind() == remark.Collision && role == threads.Editor:
		words := sideWords(v, t)
		add("keep-mine", words[0], "keep-theirs", words[1], "keep-both", "Both", "resolve", "As it is", "next-collision", "Next")
	case t.Kind() == remark.Comment:
		add("reply", "Reply", "resolve", "Resolve", "previous-thread", "Previous", "next-thread", "Next")
	case role == threads.Editor && t.Trouble() == nil:
		add("accept", "Accept", "resolve", "Reject", "reply", "Reply", "next-thread", "Next")
	case role == threads.Editor:
		add("resolve", "Reject", "reply", "Reply", "next-thread", "Next")
	case v.Doc.Review().Mine(t.Opener):
		add("reply", "Reply", "resolve", "Withdraw", "next-thread", "Next")
	default:
		add("reply", "Reply", "next-thread", "Next")
	}
	return note
}

// sideWords says whose the two versions of a collision are.
func sideWords(v *view.View, t *threads.Thread) [2]string {
	sides, me := v.Doc.Review().Sides(t), v.Doc.Participant().Author()
	switch {
	case sides[0].Author.ID != me.ID:
		return [2]string{phrase.Shorten(sides[0].Author.Name, 10) + "'s", phrase.Shorten(sides[1].Author.Name, 10) + "'s"}
	case sides[1].Author.ID == me.ID:
		return [2]string{"Mine", "The disk's"}
	}
	return [2]string{"Mine", "Theirs"}
}

// State is the feature's part of a checkpoint.
type State struct {
	Views []Focus
	Draft remark.Bytes `json:",omitempty" scrub:"words"`
}

func (r *review) saveState() State {
	s := State{Draft: remark.Bytes(r.draft)}
	for _, v := range r.Panes().Views() {
		s.Views = append(s.Views, *r.views.Of(v))
	}
	return s
}

func (r *review) restoreState(s State) {
	r.draft = string(s.Draft)
	for i, v := range r.Panes().Views() {
		if i < len(s.Views) {
			*r.views.Of(v) = s.Views[i]
		}
	}
}

func check(v *view.View) error { return v.Doc.Review().Check() }
