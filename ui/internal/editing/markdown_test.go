package editing

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

// orMarked runs a command, and types ? where it declines.
func orMarked(command func(State) (Result, bool)) func(State) Result {
	return func(s State) Result {
		if r, ok := command(s); ok {
			return r
		}
		return s.Type("?")
	}
}

func TestContinueList(t *testing.T) {
	enter := orMarked(ContinueList)
	withEitherLineEnd(t, []example{
		{"- x|", enter, "- x\n- |"},
		{"  * [x] x|\nz", enter, "  * [x] x\n  * [ ] |\nz"},
		{"5. x|", enter, "5. x\n6. |"},
		{"9) a| b", enter, "9) a\n10) |b"},
		{"> x|", enter, "> x\n> |"},
		{"> - x|", enter, "> - x\n> - |"},
		{"- a|\n- «b»", enter, "- a\n- |\n- \n- |"},
		{"- x\n- |", enter, "- x\n\n|"},
		{"- x\n  - [ ] |\nz", enter, "- x\n\n|\nz"},
		{"> - x\n> - |", enter, "> - x\n>\n> |"},
		{"> x\n> |", enter, "> x\n\n|"},
		{"x\n\n1. |", enter, "x\n\n|"},
		{"- |", enter, "|"},
		{"```\n- x\n```\n- y|", enter, "```\n- x\n```\n- y\n- |"},
		{"````\n```\n- x|", enter, "````\n```\n- x?|"},
		{"- ~~~\n  - x|", enter, "- ~~~\n  - x?|"},
		{"|- x", enter, "?|- x"},
		{"* * *|", enter, "* * *?|"},
		{"**a** 5.|", enter, "**a** 5.?|"},
	})
}

func TestSurroundKeepsTheMarksOfLines(t *testing.T) {
	bold := func(s State) Result { return Surround(s, "**", "**") }
	italic := func(s State) Result { return Surround(s, "*", "*") }
	withEitherLineEnd(t, []example{
		{"«- oats»", bold, "- **«oats»**"},
		{"«# Top»", bold, "# **«Top»**"},
		{"«> 1. [ ] a»", bold, "> 1. [ ] **«a»**"},
		{"«- a\n\n* b\n## c»", bold, "- **«a**\n\n* **b**\n## **c»**"},
		{"- **«a**\n* **b»**", bold, "- «a\n* b»"},
		{"- **«a**\n* **b»**", italic, "- ***«a***\n* ***b»***"},
		{"«- **oats**»", bold, "- «oats»"},
		{"«**a**\nb»", bold, "«**a**\n**b»**"},
		{"**«a\nb»**", bold, "«a\nb»"},
		{"«a\n---\nb»", bold, "**«a**\n---\n**b»**"},
	})
}

// In these, ! stands for a bar, since a bar draws the cursor.
func TestLineUpTable(t *testing.T) {
	for _, c := range [][2]string{
		{"!a!b!\n!-!-:!\n!日本語!1|0!\n\nx", "! a      !   b !\n! ------ ! --: !\n! 日本語 !  1|0 !\n\nx"},
		{"x\na ! b\n:-:!:-\n|c\\!def", "x\n!   a    ! b   !\n! :----: ! :-- !\n! |c\\!def !     !"},
		{"> !a|!\n> !--------!\n> !!b!", "> ! a|   !\n> ! --- !\n> !     ! b !"},
		{"- !   a   !\n  !-!|", "- ! a   !\n  ! --- !|"},
		{"a ! b|\nc ! d", "a ! b?|\nc ! d"},
		{"x ! y|\n!a!\n!-!", "x ! y?|\n!a!\n!-!"},
		{"!a!\n!-!\n|", "!a!\n!-!\n?|"},
		{"```\n!a|!\n!-!", "```\n!a?|!\n!-!"},
	} {
		for _, end := range []string{"\n", "\r\n"} {
			s := drawn(strings.ReplaceAll(c[0], "\n", end))
			s.Text, s.LineEnd = piece.FromString(strings.ReplaceAll(s.Text.String(), "!", "|")), end
			s = s.after(orMarked(LineUpTable)(s))
			s.Text = piece.FromString(strings.ReplaceAll(s.Text.String(), "|", "!"))
			if got := s.picture(); got != strings.ReplaceAll(c[1], "\n", end) {
				t.Errorf("%q became\n%q, want\n%q", c[0], got, c[1])
			}
		}
	}
}

func TestLiningUpKeepsTheWordsAndTheCursor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bits := rapid.SliceOfN(rapid.SampledFrom([]string{"|", "|", " ", "\t", "a", "日", `\|`, "\n|"}), 0, 12)
		before := "a|b\n-|:-:\n|" + strings.Join(bits.Draw(t, "before"), "")
		source := before + "X" + strings.Join(bits.Draw(t, "after"), "")
		s := State{Text: piece.FromString(source), Selections: []Selection{Cursor(len(before))}, LineEnd: "\n"}
		r, found := LineUpTable(s)
		if !found {
			t.Skip("a line with one bar ended the table")
		}
		s = s.after(r)
		words := strings.NewReplacer(`\|`, "!", "|", "", " ", "", "\t", "", "-", "").Replace
		if got := s.Text.String(); words(got) != words(source) || got[s.Selections[0].Head] != 'X' {
			t.Fatalf("%q became %q, with the cursor at %d", source, got, s.Selections[0].Head)
		}
		if again, _ := LineUpTable(s); len(again.Edits) > 0 {
			t.Fatalf("%q changes again: %v", s.Text, again.Edits)
		}
	})
}
