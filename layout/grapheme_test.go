package layout

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"quire/piece"
)

// unicodeCases returns the fields before the comment or semicolon on each line of a Unicode data file.
func unicodeCases(t *testing.T, name string) (cases [][]string) {
	dir := os.Getenv("QUIRE_DATA")
	if dir == "" {
		t.Skip("set QUIRE_DATA to a folder that holds unicode/" + name)
	}
	data, err := os.ReadFile(filepath.Join(dir, "unicode", name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if i := strings.IndexAny(line, "#;"); i > 0 {
			cases = append(cases, strings.Fields(line[:i]))
		}
	}
	if len(cases) == 0 {
		t.Fatalf("%s holds no cases", name)
	}
	return cases
}

// parseCase splits code points into graphemes at each ÷.
func parseCase(fields []string) []string {
	graphemes := []string{""}
	for _, f := range fields {
		if c, err := strconv.ParseInt(f, 16, 32); err == nil {
			graphemes[len(graphemes)-1] += string(rune(c))
		} else if f == "÷" {
			graphemes = append(graphemes, "")
		}
	}
	return slices.DeleteFunc(graphemes, func(g string) bool { return g == "" })
}

// checkSteps steps from every byte, with the text cut into two pieces at every byte.
func checkSteps(t *testing.T, graphemes ...string) {
	t.Helper()
	s := strings.Join(graphemes, "")
	for cut := range len(s) {
		table := piece.NewTable(piece.FromString(s[cut:]))
		if err := table.Apply(piece.Edit{Text: s[:cut]}); err != nil {
			t.Fatal(err)
		}
		text, from := table.Snapshot(), 0
		for _, g := range graphemes {
			to := from + len(g)
			for p := from; p < to; p++ {
				if Snap(text, p) != from || NextGrapheme(text, p) != to || PrevGrapheme(text, p+1) != from {
					t.Fatalf("%+q cut at %d: byte %d is not in [%d, %d)", graphemes, cut, p, from, to)
				}
			}
			from = to
		}
	}
}

func TestGraphemeBreakTest(t *testing.T) {
	for _, fields := range unicodeCases(t, "GraphemeBreakTest.txt") {
		checkSteps(t, parseCase(fields)...)
	}
}

func TestEveryEmojiIsOneStepAndOneCell(t *testing.T) {
	for _, fields := range unicodeCases(t, "emoji-test.txt") {
		emoji := parseCase(fields)[0]
		text := piece.FromString("\t" + emoji + "z")
		cells := New(Options{Width: 20}).Line(text, 0).Cells
		if len(cells) != 3 || cells[1].Len != len(emoji) || NextGrapheme(text, 1) != 1+len(emoji) || PrevGrapheme(text, 1+len(emoji)) != 1 {
			t.Fatalf("%+q is not one step: %+v", emoji, cells)
		}
		checkCell(t, cells[1])
	}
}

func TestSteps(t *testing.T) {
	checkSteps(t, "a", "👩\u200d👩\u200d👧", "e\u0301", "漢", "z")
	checkSteps(t, "a", "\xff", "\xc3", "(", "\xe6", "\xbc", "\u0301", "\u0600", "\xff", "\r\n", "\r", "\ufffd\u0301")
	checkSteps(t, "e"+strings.Repeat("\u0301", 31), strings.Repeat("\u0301", 5))
	text := piece.FromString("ab")
	if got := []int{PrevGrapheme(text, 0), Snap(text, -5), NextGrapheme(text, 2), Snap(text, 9)}; !slices.Equal(got, []int{0, 0, 2, 2}) {
		t.Errorf("steps at the edges: %v", got)
	}
}

func TestHundredsOfFlagsStayPaired(t *testing.T) {
	const flag = "🇫🇷"
	text := piece.FromString(strings.Repeat("x", grid-1001) + strings.Repeat(flag, 300))
	for pos := text.Len(); pos > grid-1001; pos -= len(flag) {
		if got := PrevGrapheme(text, pos); got != pos-len(flag) {
			t.Fatalf("from %d went to %d", pos, got)
		}
	}
}

func TestFastPathAgreesWithUniseg(t *testing.T) {
	for c := range rune(0x10000) {
		s, width := string(c), simpleWidth(c)
		if (width > 0 || c < 0x300) && uniseg.GraphemeClusterCount("a"+s+s+"a") != 4 || width > 0 && width != uniseg.StringWidth(s) {
			t.Errorf("%U is not simple", c)
		}
	}
}

func TestHalfWidthVoicingMarksHaveAColumn(t *testing.T) {
	if cells := Cells("ｶﾞｲﾊﾟ"); len(cells) != 3 || cells[0].Width != 2 || cells[1].Width != 1 || cells[2].Width != 2 {
		t.Errorf("the cells are %+v", cells)
	}
}
