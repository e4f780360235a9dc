package editor

import (
	"errors"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
)

// A run is a kind of edit whose repeats are one undo step.
type run int

const (
	noRun run = iota
	word      // its letters
	gap       // and the blanks after it
	erasing
	completing
	cutting  // not one step, but one clipboard
	stacking // no edit, but one column of cursors
)

func editCommands() []command {
	erase := func(step func(piece.Text, int) int) func(*Editor) {
		return func(e *Editor) { e.applyRun(e.view.state().Erase(step), erasing, e.view.lastRun == erasing) }
	}
	return []command{
		{name: "undo", title: "Undo", keys: keys{"Ctrl+Z"}, hint: "Undo", run: func(e *Editor) { e.view.doc.Participant().Steps().Undo(e.reverted(e.view)) }},
		{name: "redo", title: "Redo", keys: keys{"Ctrl+Y", "Ctrl+Shift+Z"}, run: func(e *Editor) { e.view.doc.Participant().Steps().Redo(e.reverted(e.view)) }},
		{name: "cut", title: "Cut", keys: keys{"Ctrl+X"}, run: (*Editor).cut},
		{name: "copy", title: "Copy", keys: keys{"Ctrl+C"}, run: func(e *Editor) { e.copy(e.view.copied()) }},
		{name: "paste", title: "Paste", keys: keys{"Ctrl+V"}, run: (*Editor).paste},
		{name: "select-all", title: "Select all", keys: keys{"Ctrl+A"}, run: (*Editor).selectAll},
		{name: "mark", title: "Set the mark, to select by moving", keys: keys{"Ctrl+Space"}, run: (*Editor).mark},
		{name: "cancel", title: "Drop the selection", keys: keys{"Esc"}, run: (*Editor).cancel},
		{name: "newline", title: "Insert a line break", keys: keys{"Enter", "Shift+Enter"}, run: (*Editor).newline},
		{name: "tab", title: "Insert a tab, or indent the selection", keys: keys{"Tab"}, run: (*Editor).insertTab},
		{name: "back-tab", title: "Outdent", keys: keys{"Shift+Tab"}, run: (*Editor).backTab},
		{name: "backspace", title: "Delete left", keys: keys{"Backspace"}, run: (*Editor).backspace},
		{name: "delete", title: "Delete right", keys: keys{"Delete"}, run: erase(layout.NextGrapheme)},
		{name: "delete-word-left", title: "Delete a word left", keys: keys{"Alt+Backspace", "Ctrl+Backspace"}, run: erase(layout.PrevWord)},
		{name: "delete-word-right", title: "Delete a word right", keys: keys{"Ctrl+Delete", "Alt+Delete"}, run: erase(layout.NextWord)},
	}
}

// apply makes a command's edits, as an undo step of their own.
func (e *Editor) apply(r editing.Result) bool { return e.applyRun(r, noRun, false) }

func (e *Editor) applyRun(r editing.Result, kind run, join bool) bool {
	v := e.view
	v.acting = true
	if m := &e.macro; m.playing && len(r.Edits) > 0 {
		join, m.edited = m.edited == v.buffer, v.buffer
	}
	err := v.doc.Edit(r.Edits, join)
	v.acting, v.run, v.goals = false, noRun, nil
	if e.fail(err) {
		return false
	}
	v.run, v.marking, v.typedAt = kind, false, e.now.UnixMilli()
	if v.choose(v.snapped(r.Selections...)); v.top < v.doc.Text().Len() {
		v.settled = v.doc.Edits() // the view has nothing left to mend
	}
	return true
}

// snapped moves selections out of graphemes. The edge of a link or of a Markdown
// mark can lie inside one.
func (v *view) snapped(selections ...editing.Selection) (whole []editing.Selection) {
	text := v.doc.Text()
	for _, s := range selections {
		whole = append(whole, editing.Selection{Anchor: snap(text, s.Anchor), Head: snap(text, s.Head)})
	}
	return whole
}

func (e *Editor) typeText(text string) {
	v, kind := e.view, word
	if strings.TrimSpace(text) == "" {
		kind = gap
	}
	s, write := v.state(), editing.State.Type
	if strings.Contains(")]}", text) && e.settings.AutoIndent && !s.Rich {
		write = editing.State.Close
	}
	e.applyRun(write(s, text), kind, v.run == word || v.run == kind)
}

func (e *Editor) newline() {
	s := e.view.state()
	if s.Rich {
		e.apply(s.NewParagraph())
		return
	}
	r := s.Type(s.LineEnd)
	if e.settings.AutoIndent {
		r = e.view.indenting().NewLine()
	}
	e.applyRun(r, gap, e.view.lastRun == word)
}

func (e *Editor) backspace() {
	s := e.view.state()
	if sel := s.Selections[0]; s.Rich && len(s.Selections) == 1 && s.AtItemStart(sel) &&
		(sel.Head == 0 || s.Reads(sel.Head).Get(schema.List) != "" || s.Reads(sel.Head-1) != s.Reads(sel.Head)) {
		e.apply(s.Unlist())
		return
	}
	if head := e.view.head(); !s.Rich && s.Text.Slice(head-2, head).String() == "  " {
		s = e.view.indenting()
	}
	e.applyRun(s.Backspace(), erasing, e.view.lastRun == erasing)
}

func (e *Editor) insertTab() {
	s := e.view.state()
	if sel := s.Selections[0]; s.Rich && (!sel.Empty() || s.Reads(sel.Head).Get(schema.List) != "") {
		e.apply(s.IndentParagraphs(1))
		return
	}
	if s.Rich {
		e.apply(s.Type("\t"))
	} else if !e.tooMuch(s) {
		e.apply(e.view.indenting().Tab())
	}
}

func (e *Editor) backTab() {
	if s := e.view.state(); s.Rich {
		e.apply(s.IndentParagraphs(-1))
	} else if !e.tooMuch(s) {
		e.apply(e.view.indenting().OutdentLines())
	}
}

// reverted returns what to do once an undo or redo is made: go to the nearest
// place that it changed.
func (e *Editor) reverted(v *view) func([]piece.Edit, error) {
	return func(edits []piece.Edit, err error) {
		if errors.Is(err, participant.ErrNothingToUndo) || errors.Is(err, participant.ErrNothingToRedo) {
			e.say("%s", sentence(err.Error()))
			return
		}
		if e.fail(err) {
			return
		}
		head, best := v.head(), -1
		for _, edit := range edits {
			end := edit.From + edit.Len()
			if !edit.IsFormat() && (best < 0 || max(end-head, head-end) < max(best-head, head-best)) {
				best = end
			}
		}
		if v.marking, v.tracing, v.centre = false, true, true; best >= 0 {
			v.moveTo(min(best, v.doc.Text().Len())) // what was put back may have been there already
		}
		v.doc.Encoding().SampleLineEnds()
	}
}

func (e *Editor) selectAll() {
	e.view.choose([]editing.Selection{{Head: e.view.doc.Text().Len()}})
	e.view.tracing = false
}

func (e *Editor) mark() {
	v := e.view
	v.move(by(func(_ piece.Text, pos int) int { return pos }), false)
	if v.marking = !v.marking; v.marking {
		e.say("Mark set. Move to select; Esc drops it.")
	}
}

func (e *Editor) cancel() {
	v := e.view
	if e.busy() {
		e.stopJob(e.awaited)
		e.say("Stopped.")
		return
	}
	v.moveTo(v.head())
	v.marking, v.showLink, e.leaving = false, false, nil
}
