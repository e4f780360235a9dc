package review

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/layout"
	"quire/ui/internal/dialog"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

func (r *review) toggle(v *view.View) {
	switch all := v.Doc.Review(); {
	case v.Suggesting && r.Fail(all.Need(threads.Editor)), !v.Suggesting && r.Fail(all.Need(threads.Commenter)):
	case v.Suggesting:
		r.Buffers().Suggest(v.Buffer, false)
		r.Say("Editing: what you type changes the text.")
	default:
		r.Buffers().Suggest(v.Buffer, true)
		r.Say("Suggesting: the text changes only when someone accepts what you type.")
		r.warnIfUnkept(v)
	}
}

func (r *review) warnIfUnkept(v *view.View) {
	if v.Doc.Private() && !v.Doc.Rich() {
		r.Fail(errors.New("this file is private, so its comments and suggestions go when it is closed"))
	}
}

// comment asks for one on the selection, or else on the word or the line at the cursor.
func (r *review) comment(v *view.View) {
	if r.Fail(v.Doc.Review().Need(threads.Commenter)) {
		return
	}
	s := v.Selection()
	if t := r.current(v); t != nil && t.Live() && t.From == t.To && v.ToDoc(s.From()) == v.ToDoc(s.To()) && v.Suggesting {
		r.reply(v, t) // the text does not have those words
		return
	}
	if s.Empty() {
		s.Anchor, s.Head = wordsAt(v)
	}
	if v.ToDoc(s.From()) == v.ToDoc(s.To()) {
		r.Say("Select the words that the comment is about.")
		return
	}
	v.Select(v.Snapped(s)...)
	anchor := func() *remark.Anchor {
		return v.Doc.Review().Anchor(v.ToDoc(v.Selection().From()), v.ToDoc(v.Selection().To()))
	}
	on, history := anchor(), v.Doc.Participant().Origin().ID
	r.compose("Comment", func(words string) error {
		if v.Doc.Participant().Origin().ID != history { // it has been shared meanwhile
			on = anchor()
		}
		t, err := v.Doc.Review().CommentOn(on, words)
		if err == nil {
			v.MoveTo(v.Head())
			v.Marking, *r.views.Of(v) = false, Focus{Chosen: t.ID}
			r.warnIfUnkept(v)
		}
		return err
	})
}

func wordsAt(v *view.View) (from, to int) {
	s, head := v.State(), v.Head()
	for _, pos := range []int{head, layout.PrevGrapheme(s.Text, head)} {
		from, to = layout.WordAt(s.Text, pos)
		if strings.ContainsFunc(s.Text.Slice(from, to).String(), func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }) {
			return from, to
		}
	}
	from = s.LineStart(head)
	to, _ = s.LineStop(head)
	return from, to
}

// ask prompts for words. If they cannot be posted, it offers them again.
func (r *review) ask(label, words string, post func(string) error) {
	dialog.Compose(r, label, words, func(typed string) {
		if r.Fail(post(typed)) {
			r.ask(label, typed, post)
		}
	}, func(typed string) {
		if label != rewording {
			r.draft = typed
		}
	})
}

const rewording = "Edit"

// compose asks for new words, and starts from any that were left unposted.
func (r *review) compose(label string, post func(string) error) {
	words := r.draft
	r.draft = ""
	r.ask(label, words, post)
}

// onThread returns the command that acts on the thread at the cursor.
func (r *review) onThread(act func(*view.View, *threads.Thread)) func(*view.View) {
	return func(v *view.View) {
		switch t := r.current(v); {
		case t != nil:
			act(v, t)
		case hasThreads(v):
			r.Say("There is no thread at the cursor. %s goes to the next.", r.Commands().KeyOf("next-thread"))
		default:
			r.sayNone(v, false)
		}
	}
}

// still returns a thread as the document has it now. It may have been opened again meanwhile.
func still(v *view.View, t *threads.Thread) (*threads.Thread, error) {
	if now := v.Doc.Review().Get(t.ID); now != nil {
		return now, nil
	}
	return nil, errors.New("that thread is no longer here")
}

func (r *review) reply(v *view.View, t *threads.Thread) {
	if r.Fail(v.Doc.Review().Need(threads.Commenter)) {
		return
	}
	r.views.Of(v).Hidden = false
	r.compose("Reply", func(words string) error {
		t, err := still(v, t)
		if err != nil {
			return err
		}
		return v.Doc.Review().Reply(t, words)
	})
}

// done says what a command has done, how to undo it, and what is left.
func (r *review) done(v *view.View, what string) {
	left := "No threads are left."
	if all := v.Doc.Review(); all.Open() > 0 {
		left = fmt.Sprintf("%s left; %s goes to the next.", phrase.Count(all.Open(), "thread"), r.Commands().KeyOf("next-thread"))
	}
	r.Say("%s. %s undoes that. %s", what, r.Commands().KeyOf("undo"), left)
}

func (r *review) accept(v *view.View, t *threads.Thread) {
	n, err := v.Doc.Review().Accept(t)
	if err != nil {
		r.Fail(fmt.Errorf("not accepted: %w", err))
		return
	}
	r.done(v, "Accepted"+withOthers(n-1))
}

// withOthers tells of the suggestions that went with the one at the cursor, since they may be off the screen.
func withOthers(n int) string {
	if n < 1 {
		return ""
	}
	return fmt.Sprintf(", with %d more of the same footnote or column", n)
}

func (r *review) resolve(v *view.View, t *threads.Thread) {
	if others := len(threads.Together(v.Doc.Review().Threads, t)) - 1; !t.IsOpen() {
		r.Say("It is closed already.")
	} else if !r.Fail(v.Doc.Review().Resolve(t)) {
		r.done(v, capital(t.Outcome())+withOthers(others))
	}
}

func capital(words string) string { return strings.TrimSuffix(phrase.Sentence(words), ".") }

func (r *review) reopen(v *view.View, t *threads.Thread) {
	if t.IsOpen() {
		r.Say("It is open. %s lists the closed ones too.", r.Commands().KeyOf("threads"))
	} else if !r.Fail(v.Doc.Review().Reopen(t)) {
		r.Say("Reopened.")
	}
}

// withMine acts on this user's record in a thread, and asks which if there are several.
func (r *review) withMine(v *view.View, t *threads.Thread, title string, act func(*remark.Record)) {
	mine := slices.DeleteFunc(append([]*remark.Record{t.Opener}, t.Replies...), func(rec *remark.Record) bool {
		return !v.Doc.Review().Mine(rec) || rec.Withdrawn
	})
	switch len(mine) {
	case 0:
		r.Say("Nothing in this thread is yours.")
	case 1:
		act(mine[0])
	default:
		items := make([]widget.Item, len(mine))
		for i, rec := range mine {
			items[i] = widget.Item{Label: cmp.Or(threads.OneLine(string(rec.Text)), t.Summary()), Detail: r.when(rec)}
		}
		dialog.Pick(r, title, items, func(i int) { act(mine[i]) })
	}
}

func (r *review) reword(v *view.View, t *threads.Thread) {
	r.withMine(v, t, "Edit", func(rec *remark.Record) {
		r.ask(rewording, string(rec.Text), func(words string) error { return v.Doc.Review().Reword(rec, words) })
	})
}

func (r *review) withdraw(v *view.View, t *threads.Thread) {
	r.withMine(v, t, "Withdraw", func(rec *remark.Record) {
		if !r.Fail(v.Doc.Review().Withdraw(rec)) {
			r.done(v, "Withdrawn")
		}
	})
}

func (r *review) acceptAll(v *view.View) {
	open := v.Doc.Review().Suggestions()
	n, err := v.Doc.Review().Accept(open...)
	switch {
	case r.Fail(err):
	case len(open) == 0:
		r.Say("This file has no open suggestions.")
	case n < len(open):
		r.done(v, fmt.Sprintf("Accepted %d of %d; the rest no longer fit their words, or overlap another", n, len(open)))
	default:
		r.done(v, "Accepted "+phrase.Count(n, "suggestion"))
	}
}

func (r *review) rejectAll(v *view.View) {
	switch all, open := v.Doc.Review(), v.Doc.Review().Suggestions(); {
	case r.Fail(all.Need(threads.Editor)):
	case len(open) == 0:
		r.Say("This file has no open suggestions.")
	case !r.Fail(all.Resolve(open...)):
		r.done(v, "Rejected "+phrase.Count(len(open), "suggestion"))
	}
}

// choose returns the command that settles the conflict or the collision at the cursor.
func (r *review) choose(choice threads.Choice) func(*view.View) {
	return func(v *view.View) {
		t, next := r.current(v), r.Commands().KeyOf("next-collision")
		switch c, inConflict := r.conflictAt(v); {
		case inConflict:
			if !r.Apply(v, c.settled(choice)) {
				return
			}
		case t == nil || t.Kind() != remark.Collision:
			r.Say("There is no collision or conflict at the cursor. %s goes to the next.", next)
			return
		case r.Fail(v.Doc.Review().Choose(t, choice)):
			return
		}
		if left := len(r.stops(v, true)); left > 0 {
			r.Say("Settled. %s undoes that. %d more to settle; %s goes to the next.", r.Commands().KeyOf("undo"), left, next)
		} else {
			r.Say("Settled. %s undoes that. There are no more to settle.", r.Commands().KeyOf("undo"))
		}
	}
}
