package editing

import (
	"strings"

	"quire/internal/richtext/schema"
)

// AfterKey returns what follows from a key that was just typed in a formatted text: a [Habit], or a link. It is
// for an undo step of its own, so that Undo gives the marks back.
func AfterKey(s State, typed string) (r Result, next []Setting) {
	if !s.Rich || s.Suggesting || len(s.Selections) != 1 || typed == "" || !strings.Contains(" *_~`)", typed) {
		return r, nil
	}
	r, next = Habit(s)
	if len(r.Edits) == 0 && typed == " " {
		r = LinkBefore(s, s.Selections[0].Head-1)
	}
	return r, next
}

// Unlists reports whether Backspace is to [Unlist], and delete nothing.
func Unlists(s State) bool {
	sel := s.Selections[0]
	return s.Rich && len(s.Selections) == 1 && AtItemStart(s, sel) &&
		(sel.Head == 0 || s.ParagraphProps(sel.Head).Get(schema.List) != "" || s.ParagraphProps(sel.Head-1) != s.ParagraphProps(sel.Head))
}

// MarkOf returns where Enter goes back to from a footnote: after its mark.
func MarkOf(s State) (pos int, found bool) {
	head := s.Selections[0].Head
	note := s.PlaceAt(head).Note
	if note == "" || len(s.Selections) != 1 || s.ParagraphProps(head).Get(schema.List) != "" {
		return 0, false
	}
	for _, mark := range s.Marks() {
		if mark.Props.Get(schema.NoteMark) == note {
			return mark.Pos + len(schema.Object), true
		}
	}
	return 0, false
}
