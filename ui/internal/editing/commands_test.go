package editing

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/layout"
	"quire/piece"
)

func up(s State) Result      { return s.MoveLines(false) }
func down(s State) Result    { return s.MoveLines(true) }
func slashes(s State) Result { return s.Comment("//", "") }
func tags(s State) Result    { return s.Comment("<!--", "-->") }
func upper(s State) Result   { return s.ChangeCase(strings.ToUpper) }
func closes(s State) Result  { return s.Close("}") }

func spaced(command func(State) Result) func(State) Result {
	return func(s State) Result { s.Unit, s.Language = "    ", Python; return command(s) }
}

// withEitherLineEnd checks the examples as they are, and with CRLF.
func withEitherLineEnd(t *testing.T, examples []example) {
	t.Helper()
	checkExamples(t, examples)
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	for _, c := range examples {
		checkExamples(t, []example{{crlf(c.before), func(s State) Result { s.LineEnd = "\r\n"; return c.command(s) }, crlf(c.after)}})
	}
}

func TestLineCommands(t *testing.T) {
	withEitherLineEnd(t, []example{
		{"a\nb|\nc", up, "b|\na\nc"},
		{"a\nb|", up, "b|\na"},
		{"a|\nb", up, "a|\nb"},
		{"a|\nb", down, "b\na|"},
		{"a\nb|\n", down, "a\nb|\n"},
		{"«a\nb\n»c\n", down, "c\n«a\nb\n»"},
		{"a|\nb\nc|\nd", down, "b\na|\nd\nc|"},
		{"a|", State.DuplicateLines, "a\na|"},
		{"a|a|\nb\n|c\n", State.DuplicateLines, "aa\na|a|\nb\nc\n|c\n"},
		{"|a \n  b\nc", State.JoinLines, "|a b\nc"},
		{"«a\n\nb»\nc", State.JoinLines, "«a b»\nc"},
		{"a|", State.JoinLines, "a|"},
		{"|c\na\nb", State.SortLines, "|a\nb\nc"},
		{"z\n«bb\na\n»0", State.SortLines, "z\n«a\nbb\n»0"},
		{"«bb\na»", State.SortLines, "«a\nbb»"},
		{"«é» «b» c", upper, "«É» «B» c"},
		{"\ta|", slashes, "\t// a|"},
		{"«\ta\n\n\t\tb\n»c", slashes, "«\t// a\n\n\t// \tb\n»c"},
		{"// a|\n//b|", slashes, "a|\nb|"},
		{"// a|\nb|", slashes, "// // a|\n// b|"},
		{"a|b\n", tags, "<!-- a|b -->\n"},
		{"<!-- a|b -->", tags, "a|b"},
	})
}

func TestIndenting(t *testing.T) {
	withEitherLineEnd(t, []example{
		{"\ta|\n  b|", State.NewLine, "\ta\n\t|\n  b\n  |"},
		{"\tf{|}", State.NewLine, "\tf{\n\t\t|\n\t}"},
		{"\t|\n", State.NewLine, "\n\t|\n"},
		{"if a:|", spaced(State.NewLine), "if a:\n    |"},
		{"\tf{\n\t\t|", closes, "\tf{\n\t}|"},
		{"{a|", closes, "{a}|"},
		{"a|\n|", spaced(State.Tab), "a   |\n    |"},
		{"«a\n\nb\n»c", State.Tab, "«\ta\n\n\tb\n»c"},
		{"\ta|\n      b|\nc|", spaced(State.OutdentLines), "a|\n    b|\nc|"},
		{"      |a  |", spaced(State.Backspace), "    |a |"},
		{"|ab|c\n|de\u0301|", State.Backspace, "|a|c|d|"},
		{"fo| fo| x|", func(s State) Result { return Complete(s, "fo", "food") }, "food| food| x|"},
		{"«a» «b»", func(s State) Result { return s.Paste(s.Copy()) }, "a| b|"},
	})
	for text, want := range map[string]string{"a": "", "a\n\tb": "\t", "a\n  b\n    c\n": "  ", "/*\n * a\n */\nb\n    c": "    "} {
		if got := GuessIndent(piece.FromString(text)); got != want {
			t.Errorf("%q is indented by %q, want %q", text, got, want)
		}
	}
}

func TestSeeking(t *testing.T) {
	jump := func(to func(State, int) int) func(State) Result {
		return func(s State) Result { return Result{Selections: []Selection{Cursor(to(s, s.Selections[0].Head))}} }
	}
	partner := jump(func(s State, pos int) int { _, at, _ := Brackets(s, pos); return at })
	next, previous := jump(func(s State, pos int) int { return ParagraphEdge(s, pos, true) }), jump(func(s State, pos int) int { return ParagraphEdge(s, pos, false) })
	withEitherLineEnd(t, []example{
		{"a|((b)\n)", partner, "a((b)\n|)"},
		{"a[[b]]|", partner, "a|[[b]]"},
		{"|a\nb\n\n\nc", next, "a\nb\n|\n\nc"},
		{"a\n|\n\nc", next, "a\n\n\nc|"},
		{"a\n\nb\nc|", previous, "a\n|\nb\nc"},
	})
	if got := Completions(drawn("fog afoot food fo|"), 17); !slices.Equal(got, []string{"food", "fog"}) {
		t.Errorf("the completions are %q", got)
	}
}

func TestResultsAreInRange(t *testing.T) {
	commands := map[string]func(State) Result{
		"up": up, "down": down, "slashes": slashes, "tags": tags, "upper": upper, "close": closes,
		"duplicate": State.DuplicateLines, "join": State.JoinLines, "sort": State.SortLines, "enter": spaced(State.NewLine),
		"tab": spaced(State.Tab), "indent": State.IndentLines, "outdent": State.OutdentLines, "backspace": spaced(State.Backspace),
	}
	parts := []string{"a", "ɐ", "e\u0301", " ", "  ", "\t", "\n", "\n", "\r\n", "{", "}", "//", "<!--", "-->"}
	rapid.Check(t, func(t *rapid.T) {
		s := State{LineEnd: "\n", Text: piece.FromString(strings.Join(rapid.SliceOfN(rapid.SampledFrom(parts), 0, 14).Draw(t, "text"), ""))}
		place := func() int { return layout.Snap(s.Text, rapid.IntRange(0, s.Text.Len()).Draw(t, "place")) }
		for range rapid.IntRange(1, 4).Draw(t, "cursors") {
			sel := Cursor(place())
			if rapid.Bool().Draw(t, "selects") {
				sel.Head = place()
			}
			s.Selections = append(s.Selections, sel)
		}
		s.Selections, _ = Tidy(s.Selections, 0)
		for _, name := range slices.Sorted(maps.Keys(commands)) {
			t.Log(name)
			after := s.after(commands[name](s)) // which panics if an edit does not fit
			for _, sel := range after.Selections {
				if sel.From() < 0 || sel.To() > after.Text.Len() {
					t.Fatalf("%s of %q left %v in %q", name, s.picture(), sel, after.Text)
				}
			}
		}
	})
}
