package feature_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"quire/internal/document/form"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/ui/internal/input"
)

// showsRows checks rows that follow one another, whatever their margin.
func (b *bench) showsRows(rows ...string) {
	b.t.Helper()
	var all []string
	for row := range strings.Lines(b.grid.String()) {
		all = append(all, strings.TrimSpace(row))
	}
	if !strings.Contains(strings.Join(all, "\n"), strings.Join(rows, "\n")) {
		b.t.Fatalf("want\n%s\nin\n%s", strings.Join(rows, "\n"), b.grid)
	}
	if err := b.Check(); err != nil {
		b.t.Fatal(err)
	}
}

func (b *bench) pastes(text string) { b.input(input.Event{Paste: []byte(text)}) }

func withTable(t testing.TB) *bench {
	b := newBench(t, "a.quire", "")
	b.keys("'Costs")
	b.fromPalette("Insert a table")
	b.keys("'2·2 Enter 'Item Tab 'Price Tab 'Rope Tab '12")
	return b
}

func TestATableIsFilledWithTab(t *testing.T) {
	b := withTable(t)
	b.keys("Tab 'Tar Tab '7")
	b.fromPalette("Align this column right")
	b.showsRows("Costs", "", "┌──────────┬──────────┐", "│ Item     │    Price │", "╞══════════╪══════════╡", "│ Rope     │       12 │",
		"├──────────┼──────────┤", "│ Tar      │        7 │", "└──────────┴──────────┘")
	b.keys("Enter Enter 'After")
	b.showsRows("│ Tar      │        7 │", "└──────────┴──────────┘", "", "After")
}

func TestCellsWrapAndTheCursorKeepsItsColumn(t *testing.T) {
	b := withTable(t)
	b.resize(34, 20)
	b.keys("Shift+Tab 'one·two·three·four·five·six Tab Tab Tab 'x Up '!")
	b.showsRows("│ one two three    │ 1!2      │", "│ four five six    │          │")
	b.keys("End '? Down '! Up Up '+")
	b.holds("Costs\nItem\nPr+ice\none two three four five six\n1!2?\n\nx!\n")
	b.clickOn("five", 1)
	b.keys("'_")
	b.shows("four _five")
}

func TestNoDeletionBreaksATable(t *testing.T) {
	for script, want := range map[string]string{
		"Home Backspace":                         "Costs\nItem\nPrice\nRope\n12\n",
		"Delete":                                 "Costs\nItem\nPrice\nRope\n12\n",
		"Ctrl+Home End Delete":                   "Costs\nItem\nPrice\nRope\n12\n",
		"Shift+Up Delete":                        "Costs\nItem\nPr\n\n\n",
		"Ctrl+K":                                 "Costs\nItem\nPrice\nRope\n\n",
		"Alt+Up":                                 "Costs\nItem\nPrice\nRope\n12\n",
		"Ctrl+T x":                               "Costs\nItem\nPrice\nRope\n12\n",
		"Ctrl+Home Right Ctrl+Shift+End 'hanged": "Changed",
		"Ctrl+A Delete":                          "",
	} {
		b := withTable(t)
		b.keys(script)
		b.holds(want)
		if drawn := strings.Count(b.grid.String(), "│"); drawn != map[bool]int{true: 6}[len(want) > 10] {
			t.Errorf("%s leaves\n%s", script, b.grid)
		}
	}
}

func TestPastedCellsBecomeATable(t *testing.T) {
	for _, text := range []string{"Item\tPrice\r\n\"Rope\"\t12\r\n", "| Item | Price |\n|--|--|\n| **Rope** | 12 |\n"} {
		b := newBench(t, "a.quire", "")
		b.keys("'Costs")
		b.pastes(text)
		b.showsRows("│ Item     │ Price    │", "╞══════════╪══════════╡", "│ Rope     │ 12       │", "└")
	}
	b := withTable(t)
	b.pastes("1\t2\n3\t4")
	b.showsRows("│ Rope     │ 1        │ 2        │", "├──────────┼──────────┼──────────┤", "│          │ 3        │ 4        │")
	b = newBench(t, "a.quire", "")
	b.pastes("\tif a {\n\tb\n")
	b.holds("\tif a {\n\tb\n")
}

func TestACopiedTableIsAnother(t *testing.T) {
	b := withTable(t)
	b.keys("Shift+Up Shift+Home Shift+Left Shift+Home Ctrl+C Ctrl+End Ctrl+V")
	b.showsRows("└──────────┴──────────┘", "", "┌──────────┬──────────┐", "│ Item     │ Price    │", "╞══════════╪══════════╡", "│ Rope     │ 12       │")
}

func TestARowCanBeSuggested(t *testing.T) {
	b := withTable(t)
	b.keys("Alt+U Tab 'Tar Tab '7")
	b.holds("Costs\nItem\nPrice\nRope\n12\n")
	b.run("accept-all")
	b.showsRows("├──────────┼──────────┤", "│ Tar      │ 7        │", "└")
}

func TestFootnotesNumberThemselves(t *testing.T) {
	b := newBench(t, "a.quire", "")
	b.keys("'Tea·and·milk Ctrl+T * 'Whole. Enter '. Home Ctrl+Right Ctrl+T * 'Green. Enter")
	b.showsRows("Tea¹ and milk².", "", "────────────────", "¹ Green.", "² Whole.")
	b.shows("¹ Green.  (Ctrl+T * edits it)")
	b.keys("Backspace")
	b.showsRows("Tea and milk¹.", "", "────────────────", "¹ Whole.")
	b.keys("Ctrl+Z End Left Backspace Ctrl+End Ctrl+End Home Backspace")
	b.holds("Tea\uFFFC and milk.\nGreen.")
	b.keys("Ctrl+A 'New")
	b.lacks("────────────────")
}

func TestMarksBecomeFormatsAndUndoGivesThemBack(t *testing.T) {
	for typed, want := range map[string]string{
		"#·Top": "{:style=heading1}Top", "-·a": "{:list=bullet}a", "1.·a": "{:list=number}a", "[]·a": "{:list=bullet task=todo}a",
		"a·**b·c**·d": "a {bold|b c} d", "*b*,": "{italic|b},", "`a*b*`·c": "{code|a*b*} c", "2*3*4·a_b_c·*·x·*": "2*3*4 a_b_c * x *",
		"see·www.a.org/b.·c": "see {link=https://www.a.org/b|www.a.org/b}. c", "a·#·b": "a # b",
	} {
		b := newBench(t, "a.quire", "")
		b.keys("'" + typed)
		if got := strings.TrimSpace(strings.TrimPrefix(string(quirefile.Encode(b.View().Text())), "quire 1")); got != want {
			t.Errorf("%s gives %s", typed, got)
		}
	}
	for _, typed := range []string{"# ", "- ", "**word**"} {
		b := newBench(t, "a.quire", "")
		b.write(typed)
		b.keys("Ctrl+Z")
		b.holds(typed)
		if form.Formatted(b.View().Text()) {
			t.Errorf("%q leaves a format", typed)
		}
	}
}

func TestATypedAddressIsOnTheWeb(t *testing.T) {
	for typed, want := range map[string]string{"example.org/survey": "https://example.org/survey", "notes.md": "notes.md", "#top": "#top", "a@b.org": "mailto:a@b.org", "../x.org": "../x.org"} {
		b := newBench(t, "a.quire", "")
		b.keys("Ctrl+T k '" + typed + " Enter")
		if got := b.View().Text().PropsAt(0).Get(schema.Link); got != want {
			t.Errorf("%s links to %s", typed, got)
		}
	}
}

func TestTasksBreaksAndContents(t *testing.T) {
	b := newBench(t, "a.quire", "")
	b.fromPalette("Insert a table of contents")
	b.keys("'#·Plan Enter '[]·wash Ctrl+T ] Enter 'dry Shift+Enter 'well Enter 'x Ctrl+T ^ '2")
	b.showsRows("Contents", "Plan", "", "Plan", "", "☑ wash", "☐ dry", "well", "☐ x²")
}

func pictureFile(t testing.TB, width int) string {
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), "a.png")
	if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, width, 4))); err != nil || os.WriteFile(path, file.Bytes(), 0o600) != nil {
		t.Fatal(err)
	}
	return path
}

func (b *bench) insertsPicture(path string) {
	b.keys("Ctrl+T g")
	b.pastes(path)
	b.keys("Enter")
	b.finishJobs()
	b.keys("'A·chart Enter")
}

func TestAPictureIsKeptOnceAndOnlyWhileItIsUsed(t *testing.T) {
	b, path := newBench(t, "a.quire", ""), pictureFile(t, 6)
	b.insertsPicture(path)
	b.keys("Enter 'then·")
	b.insertsPicture(path)
	b.showsRows("▣ A chart", "▀▀▀▀▀▀", "▀▀▀▀▀▀", "", "then ▣ A chart")
	if n := len(b.View().Doc.Review().Export()); n != 1 {
		t.Errorf("the file would have %d records", n)
	}
	b.keys("Ctrl+A Delete")
	if n := len(b.View().Doc.Review().Export()); n != 0 {
		t.Errorf("with no picture, the file would have %d records", n)
	}
	b.keys("Ctrl+Z")
	b.shows("▀▀▀▀▀▀")
}

// BenchmarkKeyAmongObjects types by turns in a screen of paragraphs, in the middle of a table of 1,000 rows, and among 50 pictures.
func BenchmarkKeyAmongObjects(b *testing.B) {
	prose, table, pictures := newBench(b, "a.quire", ""), newBench(b, "a.quire", ""), newBench(b, "a.quire", "")
	var rows strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&rows, "Item %d\tsome words about it\t%d\t%d.50\n", i, i%7, i)
	}
	table.pastes(rows.String())
	prose.pastes(strings.Repeat(strings.Repeat("some words of the usual length, ", 8)+"\n", 1000))
	for i := range 50 {
		pictures.insertsPicture(pictureFile(b, 48+i))
		pictures.pastes("\n" + strings.Repeat("some words of the usual length, ", 8) + "\n")
	}
	editors, spent := []*bench{prose, table, pictures}, [3]time.Duration{}
	for _, e := range editors {
		e.View().MoveTo(e.View().State().LineStart(e.View().Text().Len() / 2))
		e.keys("End")
	}
	for b.Loop() {
		for i, e := range editors {
			start := time.Now()
			e.press("x", "Backspace")
			spent[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[0].Microseconds())/float64(2*b.N), "µs/key-in-prose")
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "times-in-table")
	b.ReportMetric(float64(spent[2])/float64(spent[0]), "times-among-pictures")
}

const (
	endsInNote  = "quire 2\nTea{note=a|\uFFFC} and milk\n{:note=a}Green.\n"
	endsInTable = "quire 2\n{:cell=t.r.1}A\n{:cell=t.r.2}B\n{:cell=t.s.1}C\n{:cell=t.s.2}D\n"
)

// places spells each paragraph with its place, whose ids it numbers.
func (b *bench) places() (all string) {
	text, numbers := b.View().Doc.Text(), map[schema.Place]int{{}: 0}
	for p := range schema.Paragraphs(text) {
		if _, known := numbers[p.Place()]; !known {
			numbers[p.Place()] = len(numbers)
		}
		all += fmt.Sprintf("%d:%s ", numbers[p.Place()], text.Slice(p.From, p.To).String())
	}
	return all
}

func TestSuggestingAtTheEndComesToTheSameAsEditing(t *testing.T) {
	for _, c := range []struct{ file, script, command string }{
		{"quire 1\nTea\n", "End Ctrl+T * 'Green.", ""},
		{endsInNote, "End Ctrl+T * 'Whole.", ""},
		{endsInTable, "Ctrl+T * 'Note.", ""},
		{endsInTable, "Ctrl+End Tab 'E Tab 'F", ""},
		{endsInTable, "Ctrl+End", "add-column-right"},
		{endsInTable, "Ctrl+End", "delete-row"},
		{endsInTable, "Ctrl+End", "delete-column"},
		{strings.Replace(endsInTable, "\n", "\nTop\n", 1), "Ctrl+End", "delete-table"},
	} {
		edited, suggested := newBench(t, "a.quire", c.file), newBench(t, "a.quire", c.file)
		before := suggested.places()
		suggested.keys("Alt+U")
		for _, b := range []*bench{edited, suggested} {
			b.keys(c.script)
			if c.command != "" {
				b.run(c.command)
			}
		}
		suggested.run("accept-all")
		if got, want := suggested.places(), edited.places(); got != want {
			t.Errorf("%s %s gives %q, want %q", c.script, c.command, got, want)
		}
		suggested.keys("Ctrl+Z")
		if got := suggested.places(); got != before {
			t.Errorf("undoing %s %s gives %q, want %q", c.script, c.command, got, before)
		}
	}
}

func TestATableAtTheTopOfTheScreenHasItsRule(t *testing.T) {
	b := newBench(t, "a.quire", endsInTable)
	b.showsRows("┌──────────┬──────────┐", "│ A        │ B        │")
	b.clickOn("D", 1)
	b.keys("'!")
	b.holds("A\nB\nC\n!D")
	for height := range 9 {
		b.resize(60, height)
		for _, key := range []input.Key{"Ctrl+Home", "Down", "Up", "Ctrl+End"} {
			b.press(key)
			if err := b.Check(); err != nil {
				t.Fatalf("%s in %d rows: %v", key, height, err)
			}
		}
	}
}

func TestTheTopRuleSetsNoMarginAgainstTheOther(t *testing.T) {
	b := newBench(t, "a.quire", "quire 2\n"+strings.Repeat("{:cell=t.r.1}A\n", 20))
	for height := 4; height < 14; height++ {
		b.resize(60, height)
		b.keys("Ctrl+End")
		for range 20 {
			b.keys("Up")
			top := b.View().Top
			if b.View().Settle(); b.View().Top != top {
				t.Fatalf("in %d rows the screen moves again from\n%s", height, b.grid)
			}
		}
	}
}

func TestErasingStopsAtTheEdgeOfACell(t *testing.T) {
	for _, script := range []string{"Home Backspace Backspace", "Home Alt+Backspace Alt+Backspace", "Home Left Alt+Delete Delete Right"} {
		b := withTable(t)
		b.keys(script + " '!")
		b.holds("Costs\nItem\nPrice\nRope\n!12\n")
	}
}

func TestCellsThatAreCutFromTheMiddleOfARowArePastedBack(t *testing.T) {
	b := withTable(t)
	b.keys("Shift+Tab Shift+Tab Home Shift+Down Shift+End Ctrl+X")
	b.holds("Costs\nItem\n\n\n\n")
	b.keys("Ctrl+V")
	b.showsRows("│ Item     │ Price    │", "╞══════════╪══════════╡", "│ Rope     │ 12       │")
}

func TestTheLastParagraphOfAPasteKeepsItsFormatOnAnEmptyOne(t *testing.T) {
	b := newBench(t, "a.quire", "")
	b.keys("'1.·one Enter 'two Ctrl+A Ctrl+C Ctrl+End Enter Enter Enter Ctrl+V")
	if got := strings.Count(b.grid.String(), "2. two"); got != 2 {
		t.Errorf("it shows\n%s", b.grid)
	}
}

func TestAThreadsKeysComeBeforeThoseOfItsPlace(t *testing.T) {
	for file, words := range map[string]string{endsInTable: "C", endsInNote: "Green"} {
		b := newBench(t, "a.quire", file)
		b.selects(words)
		b.keys("Alt+Q 'why? Enter Alt+;")
		b.shows("Alt+X Resolve")
	}
}

func TestSuggestedCellsAreCounted(t *testing.T) {
	b := newBench(t, "a.quire", endsInTable+"End\n")
	b.keys("Alt+U")
	b.run("add-column-right")
	b.keys("Alt+U")
	b.shows("Add 1 cell")
	b.lacks("↵")
	for _, thread := range b.View().Doc.Review().Suggestions() {
		if got := b.View().Doc.Review().Placer().DescribeCells(thread); got != "Add 1 cell" {
			t.Errorf("a cell is described as %q", got)
		}
	}
}
