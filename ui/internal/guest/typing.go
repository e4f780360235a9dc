package guest

import (
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/editing"
)

// A run is a kind of edit. As in the terminal, a word with the blanks after it is one undo step, and so is erasing.
type run int

const (
	noRun run = iota
	word
	gap
	erasing
)

func typingAction(name string) action {
	switch name {
	case "select", "look":
		return func(*document, Request, *Update) error { return nil }
	case "type", "compose", "erase", "replace":
		return change
	case "enter":
		return enter
	case "line-break":
		return onState(editing.State.LineBreak)
	case "lines-up", "lines-down":
		return onState(func(s editing.State) editing.Result { return s.MoveLines(name == "lines-down") })
	case "duplicate":
		return onState(editing.State.DuplicateLines)
	case "to-note":
		return toNote
	case "backspace":
		return backspace
	case "step-cell":
		return stepCell
	case "end":
		return toEnd
	case "undo", "redo":
		return reverse
	}
	return nil
}

func onState(command func(editing.State) editing.Result) action {
	return func(d *document, _ Request, _ *Update) error { return d.apply(command(d.state()), false) }
}

// change makes what the page has worked out by itself. In a formatted text, it gives the new words their formats.
func change(d *document, r Request, _ *Update) error {
	if len(r.Changes) == 0 {
		return nil
	}
	s := d.state()
	s.Selections = nil
	for _, c := range r.Changes {
		s.Selections = append(s.Selections, d.own(editing.Selection{Anchor: d.mirror.Byte(c.From), Head: d.mirror.Byte(c.To)}))
	}
	result := s.Replace(func(i int, sel editing.Selection) piece.Edit {
		return piece.Edit{From: sel.From(), To: sel.To(), Text: editing.WithLineEnds([]byte(r.Changes[i].Insert), d.lineEnd)}
	})
	typed, kind := r.Changes[0].Insert, word
	switch {
	case r.Do == "erase" && len(result.Edits) == 0: // at a cell's edge
		return nil
	case r.Do == "erase":
		return d.erase(s, result)
	case r.Do == "replace":
		if len(r.Changes) > len(d.selections) { // as of Replace all, which must not leave a cursor at each
			result.Selections, d.run = nil, noRun
		}
		return d.apply(result, false)
	case strings.TrimSpace(typed) == "" && r.Do == "type":
		kind = gap
	}
	if err := d.apply(result, d.run == word || d.run == kind); err != nil {
		return err
	}
	d.run = kind
	if habit, next := editing.AfterKey(d.state(), typed); r.Do == "type" && len(habit.Edits) > 0 {
		defer func() { d.next = next }()
		return d.apply(habit, false)
	}
	return nil
}

func (d *document) erase(s editing.State, r editing.Result) error {
	if s.Rich && !s.Suggesting {
		r = editing.WithoutNotes(s, r)
	}
	err := d.apply(r, d.run == erasing)
	d.run = erasing
	return err
}

func backspace(d *document, _ Request, _ *Update) error {
	s := d.state()
	if editing.Unlists(s) {
		return d.apply(editing.Unlist(s), false)
	}
	return d.erase(s, s.Backspace())
}

func enter(d *document, _ Request, _ *Update) error {
	s := d.state()
	if pos, inNote := editing.MarkOf(s); inNote {
		return d.moveTo(pos)
	}
	if link := editing.LinkBefore(s, s.Selections[0].Head); len(link.Edits) > 0 && d.run == word && !d.suggesting {
		if err := d.apply(link, false); err != nil {
			return err
		}
	}
	return d.apply(d.state().NewParagraph(), false)
}

func stepCell(d *document, r Request, _ *Update) error {
	table, inside := editing.InTable(d.state(), d.own(d.main).Head)
	switch {
	case !inside:
		return errNoTable
	case r.Value == "back":
		return d.apply(table.Step(-1), false)
	}
	return d.apply(table.Step(1), false)
}

// toEnd stops at the end of the body, before it goes on to that of the footnotes.
func toEnd(d *document, _ Request, _ *Update) error {
	s := d.state()
	if end := editing.BodyEnd(s); s.Selections[0] != editing.Cursor(end) {
		return d.moveTo(end)
	}
	return d.moveTo(s.Text.Len())
}

// toNote goes from a mark to the end of its footnote. It reads the preview, since both may be only suggested.
func toNote(d *document, _ Request, _ *Update) error {
	s := editing.State{Text: d.mirror.Text(), Rich: d.rich}
	mark, _ := editing.ObjectAt(s, d.main.Head)
	if note := s.Note(mark.Props.Get(schema.NoteMark)); len(note) > 0 {
		d.putCursor(note[len(note)-1].To)
		d.next, d.run = nil, noRun
	}
	return nil
}

// reverse undoes or redoes a step, and goes to where that was.
func reverse(d *document, r Request, _ *Update) error {
	last := -1
	d.review.Follow(func(e piece.Edit) {
		d.follow(e)
		if !e.IsFormat() {
			last = e.From + e.Len()
		} else if schema.IsCharacter(e.Key) && last < 0 {
			last = e.To
		}
	})
	defer d.review.Follow(d.follow)
	do := d.peer.Undo
	if r.Do == "redo" {
		do = d.peer.Redo
	}
	err := do()
	d.catchUp()
	if last >= 0 {
		d.putCursor(min(last, d.mirror.Text().Len()))
	}
	d.run = noRun
	return err
}
