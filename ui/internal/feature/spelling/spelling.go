// Package spelling underlines misspelt words, and offers to mend them. It is an annotator: the speller
// runs as a job. Its own state is, for each view, whether it cannot be checked, and the word whose
// replacements are on offer. That one needs no checkpoint, since none is taken while a list is open.
package spelling

import (
	"unicode/utf8"

	"quire/internal/proof"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/annotator"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// checking is what is known of a view's text, apart from its misspellings.
type checking struct {
	Unable bool `json:",omitempty"` // it is no prose, or no speller knows its language
	Head   int  `json:",omitempty"` // an edit in so many first bytes may change that
}

type misspelling = ranges.Range[annotator.Found]

type spelling struct {
	editor.Host
	marks   *annotator.Runner[annotator.Found, checking]
	offered *target
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	s, env := &spelling{Host: h}, h.Env()
	s.marks = annotator.New(h, annotator.Annotator[annotator.Found, checking]{
		Name: "spelling", Level: render.Problems, Fragile: true, Ask: s.ask, Hides: beingTyped,
		Style: func(annotator.Found) screen.Style { return env.Theme.Misspelt },
		Wants: func(v *view.View, c *checking) bool {
			return env.Start.Spell && env.Settings.Spelling && !c.Unable && !v.Doc.Huge() && (v.Doc.Path() != "" || v.Doc.Rich())
		},
		Edited: func(c *checking, e *piece.Edit) { c.Unable = c.Unable && e.From >= c.Head },
	})
	f := s.marks.Feature()
	f.Commands = append(
		editor.Editing.Of(editor.Command{Name: "spelling-suggestions", Title: "Spelling suggestions", Keys: editor.Keys{"Alt+~", "Shift+F7"}, Run: s.suggest}),
		editor.Looks.Of(editor.Command{Name: "spelling", Title: "Check spelling, on or off", Run: s.flip})...)
	f.Follow = s.following(f.Follow)
	language := env.Settings.Language
	f.Update = func() {
		if language != env.Settings.Language {
			language = env.Settings.Language
			s.marks.Restart()
		}
	}
	return f
}

func (s *spelling) flip(*view.View) {
	if settings := &s.Env().Settings; !s.refuseIfOff() {
		settings.Spelling = !settings.Spelling
		s.marks.Restart()
		s.Say("Check spelling: %s.", phrase.OnOff(settings.Spelling))
	}
}

func (s *spelling) refuseIfOff() bool {
	if !s.Env().Start.Spell {
		s.Say("QUIRE_SPELLING=off has turned spelling off.")
	}
	return !s.Env().Start.Spell
}

func (s *spelling) ask(w annotator.Region[annotator.Found], c *checking) (job.Task, func(job.News) ([]misspelling, bool)) {
	shown, patched := annotator.Spans(w)
	first, _ := w.View.Visible()
	task := job.Spell{Passage: annotator.PassageOf(s, w.View, w.From, w.To), First: first, Shown: shown}
	return task, func(news job.News) ([]misspelling, bool) {
		p := news.Proofed
		if p == nil {
			p = &job.Proofed{Unable: true}
		}
		*c = checking{p.Unable, p.Head}
		if p.Unable {
			return nil, true
		}
		return patched(p.Patch), !p.Unfinished
	}
}

// beingTyped reports whether the last key typed or erased in a word, or put an apostrophe after it.
func beingTyped(v *view.View, word misspelling) bool {
	if v.Run != view.Word && v.Run != view.Erasing {
		return false
	}
	after, _ := v.Text().Bytes(word.To, min(word.To+utf8.UTFMax, v.Text().Len())) // what cannot be read is no apostrophe
	if r, size := utf8.DecodeRune(after); proof.IsApostrophe(r) {
		word.To += size
	}
	for _, selection := range v.Selections {
		if word.From <= selection.Head && selection.Head <= word.To {
			return true
		}
	}
	return false
}
