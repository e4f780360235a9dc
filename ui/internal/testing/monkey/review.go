package monkey

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/richtext/schema"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/undo"
)

// private is in every comment, and in nothing else, so that a scrubbed bundle can be searched for it.
const private = "wombat"

// reviewActions join the table in the runs that are about review.
func reviewActions() []action {
	return []action{
		{"comment", 6, func(w *world) { w.me.comment() }},
		{"suggest", 8, func(w *world) { w.me.suggest() }},
		{"editing command", 12, (*world).editingCommand},
		{"decide", 12, func(w *world) { w.me.decide() }},
		{"undo", 4, func(w *world) {
			w.me.press(slices.Repeat([]input.Key{pick[input.Key](w, "Ctrl+Z", "Ctrl+Z", "Ctrl+Y")}, 1+w.IntN(3))...)
		}},
		{"save", 2, func(w *world) { w.me.run("save") }},
		{"whole text", 2, (*world).changeWhole},
		{"margin", 4, (*world).clickMargin},
		{"conflict", 2, (*world).conflict},
		{"collide", 4, (*world).collide},
		{"come back", 2, (*world).comeBack},
		{"remote review", 8, (*world).remoteReview},
		{"stray record", 4, (*world).strayRecords},
	}
}

// run runs a command by its key, or from the palette if it has none.
func (v *window) run(name string) {
	c := v.world.command(name)
	v.world.counts[name]++
	if len(c.Keys) > 0 {
		v.press(c.Keys[0])
	} else {
		v.byPalette(c)
	}
}

func (v *window) move() {
	for range v.world.IntN(3) {
		v.press(pick[input.Key](v.world, "Right", "Left", "Down", "Up", "End", "Ctrl+Right", "Ctrl+Home", "Ctrl+End"))
	}
	for range v.world.IntN(3) {
		v.press(pick[input.Key](v.world, "Shift+Right", "Shift+Left", "Ctrl+Shift+Right", "Ctrl+Shift+Right", "Shift+Down", "Shift+End"))
	}
}

// say answers the prompt for a comment, if one has come.
func (v *window) say() {
	if v.Asking() {
		v.paste(private + " " + v.world.phrase(pick(v.world, 0, 3, 60)))
		v.press(pick[input.Key](v.world, "Enter", "Enter", "Enter", "Enter", "Enter", "Esc"))
	}
}

func (v *window) comment() {
	v.move()
	v.run("add-comment")
	v.say()
}

func (v *window) suggest() {
	if view := v.Host().View(); v.Ended() || view == nil {
		return
	} else if !view.Suggesting {
		v.run("suggest")
	}
	v.move()
	for range 1 + v.world.IntN(3) {
		pick(v.world, v.typeSome, v.typeSome, v.edit, v.format, func() { v.paste(v.world.phrase(v.world.IntN(6))) })()
	}
	if v.world.IntN(3) == 0 {
		v.run("suggest")
	}
}

func (v *window) format() {
	formats := slices.DeleteFunc(slices.Clone(v.world.commands), func(c *editor.Command) bool { return c.Menu == "" })
	if doc := v.Document(); doc != nil && doc.Rich() {
		v.press(v.world.command("format-menu").Keys[0], pick(v.world, formats...).Letter, "Esc")
	}
}

// editingCommand runs one that changes or selects text, mostly at a thread.
func (w *world) editingCommand() {
	if w.IntN(2) == 0 {
		w.me.run("next-thread")
	}
	w.me.move()
	w.tryCommand(pick(w, slices.DeleteFunc(slices.Clone(w.commands), func(c *editor.Command) bool {
		return c.Group != editor.Editing && c.Group != editor.Cursors && c.Menu == ""
	})...))
}

// changeWhole runs a command that goes round the view, straight to the document.
func (w *world) changeWhole() {
	name := pick(w, "line-ends", "save-encoding", "reopen-encoding", "revert", "last-message", "history")
	w.me.run(name)
	if name == "history" {
		w.me.deliver(all)
		w.me.press("Left", "r")
	} else if w.me.Asking() {
		w.me.press("Down", "Enter")
	}
}

// decide goes to a thread, and does something to it.
func (v *window) decide() {
	w := v.world
	if doc := v.Document(); doc != nil && doc.Review().Collisions() > 0 && w.IntN(2) == 0 {
		v.run("next-collision")
		v.run(pick(w, "keep-mine", "keep-theirs", "keep-both"))
		return
	}
	if w.IntN(6) == 0 {
		v.run("threads")
		v.press(append(slices.Repeat([]input.Key{"Down"}, w.IntN(4)), "Enter")...)
	} else {
		v.run(pick(w, "next-thread", "next-thread", "previous-thread", "whats-new"))
	}
	name := pick(w, "accept", "accept", "accept", "resolve", "resolve", "reply", "reply", "reopen", "edit-comment", "withdraw", "accept-all", "reject-all", "read-thread")
	v.run(name)
	if name == "reply" || name == "edit-comment" {
		v.say()
	}
}

func (w *world) clickMargin() {
	if w.me.size.Width < 108 {
		w.resizeTo(input.Size{Width: 108 + w.IntN(50), Height: pick(w, 3, 8, 16)})
	}
	m := input.Mouse{X: w.me.size.Width - 1 - w.IntN(34), Y: w.IntN(w.me.size.Height + 1), Button: input.LeftButton}
	for _, m.Action = range pick(w, []input.Action{input.Press, input.Release}, []input.Action{input.Press}, []input.Action{input.WheelDown}) {
		w.me.input(input.Event{Mouse: new(m)})
	}
}

// conflict puts in what git does when it cannot merge, and may settle it.
func (w *world) conflict() {
	base := pick(w, "", "||||||| base\n"+w.phrase(2)+"\n")
	w.me.paste("\n<<<<<<< ours\n" + pick(w, "", w.phrase(3)+"\n") + base + "=======\n" + pick(w, "", w.phrase(3)+"\n") + ">>>>>>> theirs" + pick(w, "\n", ""))
	if w.IntN(2) == 0 {
		w.me.run("next-collision")
		w.me.run(pick(w, "keep-mine", "keep-theirs", "keep-both"))
	}
}

// collide has the monkey and a peer change the same words, while the monkey is offline.
func (w *world) collide() {
	for _, r := range w.rooms {
		i := slices.IndexFunc(r.members, func(m member) bool { return m.window == w.me })
		if i < 0 || r.peer == nil {
			continue
		}
		keys := append([]input.Key{"Ctrl+Home"}, slices.Repeat([]input.Key{"Ctrl+Right"}, w.IntN(4))...)
		r.apart(r.members[i], func() {
			for _, v := range []*window{w.me, r.peer} {
				v.deliver(all)
				v.press(append(keys, pick[input.Key](w, "Ctrl+Shift+Right", "Ctrl+Shift+Right", "Shift+Down"))...)
				v.paste(pick(w, "left", "right", "middle") + w.phrase(w.IntN(2)))
				v.deliver(all)
			}
		})
	}
}

// comeBack closes a shared file, and opens it again when a peer has worked on it, so that there is news.
func (w *world) comeBack() {
	doc := w.me.Document()
	if doc == nil || doc.Share() == nil {
		return
	}
	for _, name := range []string{"save", "new", "previous-tab", "close"} {
		w.me.run(name)
		w.me.deliver(all)
	}
	w.remote()
	w.remoteReview()
	w.me.run("open-path")
	w.me.paste(doc.Path())
	w.me.press("Enter")
	w.me.deliver(pick(w, 1, all))
	for range w.IntN(3) {
		w.me.run("whats-new")
	}
}

func (w *world) remoteReview() {
	for _, r := range w.rooms {
		if v := r.peer; v != nil {
			pick(w, v.comment, v.suggest, v.suggest, v.decide)()
			if v.Asking() {
				v.press("Esc")
			}
			v.deliver(all)
		}
	}
}

// strayRecords gives the document on screen some that no editor would make.
func (w *world) strayRecords() {
	for _, b := range w.me.Host().Buffers().All() {
		if b.Doc == w.me.Document() && !w.me.Ended() {
			member{w.me, b.ID}.receive(w.strayRecord(b.Doc), w.strayRecord(b.Doc))
		}
	}
}

// strayRecord returns one whose parts are each drawn by themselves. It may be malformed, point nowhere, or replace another.
func (w *world) strayRecord(doc *document.Document) *remark.Record {
	r := &remark.Record{
		ID: remark.ID{First: undo.ID{Replica: 7, Counter: w.IntN(20)}}, Origin: doc.Participant().Origin().ID, Time: pick(w, w.now.Unix(), 0, 1<<39),
		Kind:   pick(w, remark.Comment, remark.Suggestion, remark.Suggestion, remark.Collision, remark.Reply, remark.Verdict),
		Author: undo.Author{ID: 7, Name: w.phrase(w.IntN(3))}, Text: remark.Bytes(pick(w, "", private+w.phrase(5))),
		Rev: pick(w, 0, 0, 0, 1, min(1<<40-1, math.MaxInt)), Round: pick(w, 0, 0, 1, 2, min(1<<40-1, math.MaxInt)), Commenter: w.IntN(6) == 0, Withdrawn: w.IntN(10) == 0,
	}
	if known := doc.Review().Where(func(*threads.Thread) bool { return true }); !r.Opens() && len(known) > 0 && w.IntN(6) > 0 {
		r.Thread = pick(w, known...).ID
	}
	if r.Opens() && w.IntN(10) > 0 || w.IntN(3) == 0 {
		r.Anchor = w.strayAnchor(doc)
	}
	switch pick(w, r.Kind, r.Kind, r.Kind, r.Kind, r.Kind, remark.Reply, remark.Suggestion) {
	case remark.Suggestion:
		format := []remark.Property{pick(w, remark.Property{Key: schema.Link, Value: "http://" + private}, remark.Property{Key: schema.Bold},
			remark.Property{Key: schema.Indent, Value: "99999999999"}, remark.Property{Key: schema.List, Value: "\x1b" + private}, remark.Property{Key: private, Value: private})}
		words := remark.Bytes(private + w.phrase(w.IntN(4)))
		r.Proposal = pick(w, &remark.Proposal{}, &remark.Proposal{Text: words}, &remark.Proposal{Formats: format},
			&remark.Proposal{Text: words, Runs: []remark.Run{{Len: pick(w, 1, len(words), 1000), Props: format}}})
	case remark.Collision:
		for range pick(w, 2, 2, 2, 1) {
			r.Sides = append(r.Sides, remark.Side{Author: pick(w, r.Author, w.me.env.Author), Text: remark.Bytes(w.phrase(w.IntN(4))), OnDisk: w.IntN(4) == 0, Cut: w.IntN(8) == 0})
		}
	case remark.Verdict:
		r.Rev, r.Status = 0, pick(w, remark.Open, remark.Resolved, remark.Accepted, remark.Rejected, "odd")
	default:
		r.Kind = pick(w, r.Kind, r.Kind, r.Kind, r.Kind, "odd")
	}
	return r
}

func (w *world) strayAnchor(doc *document.Document) *remark.Anchor {
	text := doc.Text()
	cut := func(at int) int { // accepting half a character splits it, as it shows
		for !w.raw && at < text.Len() && !utf8.RuneStart(text.Slice(at, at+1).String()[0]) {
			at++
		}
		return min(at, text.Len())
	}
	from := cut(w.IntN(text.Len() + 1))
	to := cut(from + w.IntN(20))
	a := remark.Quoting(text, from, to)
	a.Heads, a.Unique = doc.Participant().Replica().Heads(), w.IntN(16)
	switch w.IntN(12) {
	case 0:
		a.Heads = []undo.ID{{Replica: 8, Counter: 3}}
	case 1:
		if w.raw {
			a.Heads = nil
		}
	case 2:
		a.From, a.To = pick(w, from, text.Len()+1, min(1<<39, math.MaxInt), -1), pick(w, text.Len()+1, min(1<<39, math.MaxInt), 0)
	case 3:
		a.Quote = remark.Bytes(strings.Repeat(private, w.IntN(3)))
	case 4:
		a.Gone = true
	case 5:
		a.Heads = append(a.Heads, a.Heads...)
	}
	return a
}
