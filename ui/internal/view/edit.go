package view

import (
	"slices"
	"strings"

	"quire/internal/review/threads"
	"quire/ui/internal/editing"
)

// maxOfHuge is how much of a huge file a command may go through between two paints.
const maxOfHuge = 8 << 20

// State returns what package editing works on.
func (v *View) State() editing.State {
	end, _ := v.Doc.Encoding().LineEnd()
	s := editing.State{Text: v.Text(), Selections: v.Selections, LineEnd: end, Rich: v.Doc.Rich(), Next: v.Next, Suggesting: v.Suggesting, Scrubbed: v.Scrubbed}
	if s.Rich { // a replay must come to the same. Suggestions leave the counter as it is, but lengthen the text.
		next := v.Doc.Participant().Replica().Next()
		s.Seed = next.Replica + uint64(next.Counter)<<40 + uint64(s.Text.Len())<<16 + uint64(v.TypedAt)<<24
	}
	return s
}

// StateWithIndent is State, with the file's own way of indenting: as its .editorconfig
// says, else as its text does, else as its language must.
func (v *View) StateWithIndent() editing.State {
	s, style := v.State(), v.Style
	s.Language, s.Unit = editing.LanguageOf(v.Doc.Path(), s.Text), editing.GuessIndent(s.Text)
	switch {
	case style.Tabs, s.Language == editing.Make: // make takes nothing else, whatever the project says
		s.Unit = "\t"
	case style.IndentSize > 0 && (style.Spaces || strings.HasPrefix(s.Unit, " ") || s.Unit == "" && (s.Language == editing.Python || s.Language == editing.YAML || style.IndentSize != style.TabWidth)):
		s.Unit = strings.Repeat(" ", style.IndentSize)
	case s.Unit == "" && slices.Contains([]editing.Language{editing.YAML, editing.Ruby, editing.Elixir}, s.Language):
		s.Unit = "  "
	case s.Unit == "" && s.Language == editing.Python, style.Spaces && !strings.HasPrefix(s.Unit, " "):
		s.Unit = "    "
	}
	return s
}

// TooMuch reports whether some selections span more of a huge file than one key may read.
func (v *View) TooMuch(s editing.State) bool {
	all := s.Selections
	return v.Doc.Huge() && all[len(all)-1].To()-all[0].From() > maxOfHuge
}

// Edit makes a command's edits, and takes its selections. With join, the edits
// become part of the last undo step.
func (v *View) Edit(r editing.Result, run Run, join bool, now int64) error {
	v.editing = true
	var err error
	if v.Suggesting {
		r.Selections, err = v.suggest(r, join)
	} else {
		err = v.Doc.Edit(r.Edits, join)
	}
	v.editing, v.Run, v.Goals = false, NoRun, nil
	if err != nil {
		v.settled = -1 // some of the edits may have been made
		return err
	}
	v.Run, v.Marking, v.TypedAt = run, false, now
	v.Select(v.Snapped(r.Selections...)...)
	if v.Top < v.Shown().Len() {
		v.settled = v.Edits() // Settle has nothing left to fix
	}
	return nil
}

// suggest turns a command's edits into suggestions, and returns its selections among them.
func (v *View) suggest(r editing.Result, join bool) ([]editing.Selection, error) {
	draft := threads.Draft{Edits: r.Edits, Join: join, Scrubbed: v.Scrubbed}
	if first := v.Selections[0]; len(r.Edits) > 0 {
		draft.Backward = first.Empty() && r.Edits[0].From < first.Head
	}
	for _, s := range r.Selections {
		draft.Positions = append(draft.Positions, s.Anchor, s.Head)
	}
	positions, err := v.Doc.Review().Suggest(draft)
	var selections []editing.Selection
	for pair := range slices.Chunk(positions, 2) {
		selections = append(selections, editing.Selection{Anchor: pair[0], Head: pair[1]})
	}
	return selections, err
}
