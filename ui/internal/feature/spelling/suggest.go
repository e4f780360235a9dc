package spelling

import (
	"errors"
	"unicode/utf8"

	"quire/internal/document/participant"
	"quire/internal/proof"
	"quire/piece"
	"quire/ui/internal/annotator"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

var errChanged = errors.New("the word changed meanwhile, so it was left alone")

// A target is a word that is to be replaced, as it moves with other people's edits.
type target struct {
	proof.Span
	view    *view.View
	changed bool
}

// follow counts an edit at either end as a change, since that may have made another word of it.
func (t *target) follow(e *piece.Edit) {
	if !e.IsFormat() {
		t.changed = t.changed || e.From <= t.To && e.To >= t.From
		t.From, t.To = e.Map(t.From, true), e.Map(t.To, false)
	}
}

type follower = func(*view.Buffer, *participant.Followed)

func (s *spelling) following(marks follower) follower {
	return func(b *view.Buffer, f *participant.Followed) {
		marks(b, f)
		if t := s.offered; t != nil && t.view.Buffer == b {
			t.changed = t.changed || f.Reset
			t.follow(&f.Edit)
		}
	}
}

// suggest holds no key back: one that moves or types before the speller has answered stops the job.
func (s *spelling) suggest(v *view.View) {
	if s.refuseIfOff() {
		return
	} else if v.Doc.Huge() {
		s.Say("The spelling of a huge file is not checked.")
		return
	}
	from, to := v.Visible()
	length := v.Text().Len()
	if v.Head() >= from && v.Head() <= to { // its word may go on beyond the screen
		from, to = max(0, min(from, v.Head()-proof.LongestWord)), min(length, max(to, v.Head()+proof.LongestWord))
	}
	task := job.Correct{Passage: annotator.PassageOf(s, v, from, to), At: v.Selection().From()}
	s.Jobs().Await(v, "Checking spelling", task, func(news job.News, running *editor.Running) {
		if news.Proofed == nil || s.Overlay() != nil || s.View() != v {
			return
		}
		s.marks.Refresh() // a speller may have been installed, or have come back
		t := &target{Span: news.Proofed.Word, view: v}
		if t.From < 0 || t.From >= t.To || t.To > length {
			s.Say("No word on the screen is misspelt.")
			return
		}
		for e := range running.Edits() {
			t.follow(e)
		}
		if t.changed {
			s.Fail(errChanged)
			return
		}
		s.offer(t, news.Proofed.Suggestions)
	}).Interrupted = "The spelling was not checked."
}

func (s *spelling) offer(t *target, suggestions []string) {
	v := t.view
	word := v.Text().Slice(t.From, t.To).String()
	if v.Head() < t.From || v.Head() > t.To {
		v.MoveTo(v.Snap(t.From))
	}
	var items []widget.Item
	for _, suggestion := range suggestions {
		items = append(items, widget.Item{Label: suggestion})
	}
	s.offered = t
	dialog.Pick(s, "Spelling of "+word, append(items, widget.Item{Label: "Add to my word list"}), func(i int) {
		s.offered = nil
		switch {
		case i == len(suggestions):
			s.learn(word)
		case t.changed || s.View() != v:
			s.Fail(errChanged)
		default:
			s.Apply(v, replacement(v.State(), t.Span, suggestions[i]))
		}
	})
}

// replacement gives each letter of a new word the formats of the one whose place it takes.
func replacement(s editing.State, old proof.Span, word string) editing.Result {
	var edits []piece.Edit
	rest := []rune(word)
	for run := range s.Text.Runs(old.From, old.To) {
		n := len(rest)
		if run.To < old.To {
			n = min(n, utf8.RuneCountInString(s.Text.Slice(run.From, run.To).String()))
		}
		edits, rest = append(edits, piece.Edit{From: run.From, To: run.To, Text: string(rest[:n])}), rest[n:]
	}
	s.Next = nil
	return editing.Result{Edits: s.Splice(edits).Edits, Selections: []editing.Selection{editing.Cursor(old.From + len(word))}}
}

func (s *spelling) learn(word string) {
	s.Jobs().Start(nil, job.Learn{Word: word}, func(news job.News, _ *editor.Running) {
		switch {
		case news.Proofed == nil:
			s.Fail(errors.New(news.Failure))
		case news.Proofed.Kept:
			s.Say("Added %s to your word list.", word)
		default:
			s.Say("%s counts as right until you quit. No word list is written in this run.", word)
		}
		s.marks.Refresh()
	})
}
