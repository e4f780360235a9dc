package editing

import (
	"strings"
	"testing"

	"quire/piece"
)

// drawn reads a text whose selections are drawn in it: a|b is a cursor, a«bc»d a
// selection with its head at the end.
func drawn(picture string) State {
	s := State{LineEnd: "\n"}
	var text strings.Builder
	anchor := 0
	for _, r := range picture {
		switch r {
		case '|':
			s.Selections = append(s.Selections, Cursor(text.Len()))
		case '«':
			anchor = text.Len()
		case '»':
			s.Selections = append(s.Selections, Selection{Anchor: anchor, Head: text.Len()})
		default:
			text.WriteRune(r)
		}
	}
	s.Text = piece.FromString(text.String())
	return s
}

func (s State) picture() string {
	text := s.Text.String()
	for i := len(s.Selections) - 1; i >= 0; i-- {
		if sel := s.Selections[i]; sel.Empty() {
			text = text[:sel.Head] + "|" + text[sel.Head:]
		} else {
			text = text[:sel.From()] + "«" + text[sel.From():sel.To()] + "»" + text[sel.To():]
		}
	}
	return text
}

func (s State) after(r Result) State {
	table := piece.NewTable(s.Text)
	for _, e := range r.Edits {
		if err := table.Apply(e); err != nil {
			panic(err)
		}
	}
	s.Text, s.Selections = table.Snapshot(), r.Selections
	return s
}

type example struct {
	before  string
	command func(State) Result
	after   string
}

func checkExamples(t *testing.T, examples []example) {
	t.Helper()
	for _, c := range examples {
		s := drawn(c.before)
		if got := s.after(c.command(s)).picture(); got != c.after {
			t.Errorf("%q became %q, want %q", c.before, got, c.after)
		}
	}
}

func TestMarkdownMarks(t *testing.T) {
	bold := func(s State) Result { return Surround(s, "**", "**") }
	italic := func(s State) Result { return Surround(s, "*", "*") }
	prefix := func(mark string) func(State) Result { return func(s State) Result { return Prefix(s, mark) } }
	checkExamples(t, []example{
		{"a «word» b", bold, "a **«word»** b"},
		{"a **«word»** b", bold, "a «word» b"},
		{"a «**word**» b", bold, "a «word» b"},
		{"a« word »b", bold, "a« **word** »b"},
		{"**«word»**", italic, "***«word»***"},
		{"***«word»***", italic, "**«word»**"},
		{"«a» «b»", bold, "**«a»** **«b»**"},
		{"a |", bold, "a **|**"},
		{"a **|**", bold, "a |"},
		{"a **b|**", bold, "a **b**|"},
		{"ti|tle\r\n", prefix("# "), "# ti|tle\r\n"},
		{"# ti|tle", prefix("## "), "## ti|tle"},
		{"## ti|tle", prefix("## "), "ti|tle"},
		{"|", prefix("- "), "- |"},
		{"«a\n\n  b»\nc", prefix("- "), "- «a\n\n  - b»\nc"},
		{"12. a|", prefix("1. "), "a|"},
		{"a\nb|\nc", Fence, "a\n```\nb\n```|\nc"},
		{"a\n```\nb|\n```\nc", Fence, "a\nb|\nc"},
		{"* **«a** `b`»", Unmark, "* «a b»"},
	})
}
