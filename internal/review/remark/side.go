package remark

import (
	"strings"

	"quire/collab"
	"quire/piece"
)

// FormatFrom gives a side the formats that its words have at an offset of a text, if they are there.
func (s *Side) FormatFrom(text piece.Text, from int) {
	to := from + len(s.Text)
	if from < 0 || to > text.Len() || text.Slice(from, to).String() != string(s.Text) {
		return
	}
	s.Runs = Replacing(text.Slice(from, to)).Runs
	if s.Runs == nil && from < to {
		s.Runs = []Run{{Len: to - from}}
	}
	if to == text.Len() {
		s.End = &Run{Len: 1}
		for key, value := range text.PropsAt(to).All() {
			if strings.HasPrefix(key, collab.ParagraphPrefix) {
				s.End.Props = append(s.End.Props, Property{key, value})
			}
		}
	}
}

// Formatted reports whether it has any property.
func (s Side) Formatted() bool {
	return len(s.Runs) > 1 || len(s.Runs) == 1 && len(s.Runs[0].Props) > 0 || s.End != nil && len(s.End.Props) > 0
}

// Words returns its text with its formats.
func (s Side) Words() piece.Text { return (&Proposal{Text: s.Text, Runs: s.Runs}).Replacement() }
