package convert

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"quire/internal/dev/ptytest/race"
	"quire/internal/review/exchange"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
	"quire/undo"
)

// A fate is what the colleague does to a part of a document.
type fate struct {
	added, deleted, tracked bool
	twice                   bool // both its adding and its deleting are tracked
}

// under returns the fate of a part of something. It reports false if the two do not go together.
func (f fate) under(outer fate) (fate, bool) {
	if outer == (fate{}) {
		return f, true
	}
	return outer, f == fate{} || f.added == outer.added
}

type word struct {
	fate
	text string
	note [][]word // its paragraphs, if it is a mark
}

// A part is a paragraph or a table.
type part struct {
	fate
	words         []word
	rows, columns []fate
	cells         [][][]word
}

type drafter struct {
	*rand.Rand
	tracking float64 // the share of the changes that are tracked
	count    int
}

func (d *drafter) fate() fate {
	if d.IntN(6) > 0 {
		return fate{}
	}
	added := d.IntN(2) == 0
	return fate{added: added, deleted: !added, tracked: d.Float64() < d.tracking}
}

// fates returns a few, of which one is to stay as it is.
func (d *drafter) fates() []fate {
	all := make([]fate, 1+d.IntN(4))
	for i := range all {
		all[i] = d.fate()
	}
	all[d.IntN(len(all))] = fate{}
	return all
}

func (d *drafter) words(least int, notes bool) (all []word) {
	for i := range least + d.IntN(3) {
		d.count++
		w := word{text: []string{"pier ", "14,000 ", "w" + strconv.Itoa(d.count) + " "}[min(2, d.IntN(5))]}
		if i >= least {
			w.fate = d.fate()
		}
		if i >= least && notes && d.IntN(5) == 0 {
			w.text, w.note = "n"+strconv.Itoa(d.count), [][]word{d.words(1, false), d.words(1, false)}[:1+d.IntN(4)/3]
			if w.fate == (fate{}) {
				w.fate = d.fate()
			}
		}
		all = append(all, w)
	}
	return all
}

func (d *drafter) parts() (all []part) {
	for _, f := range d.fates() {
		p := part{fate: f, words: d.words(1, true)}
		if d.IntN(2) == 0 {
			p.rows, p.columns = d.fates(), d.fates()
			for range p.rows {
				var row [][]word
				for range p.columns {
					row = append(row, d.words(min(1, d.IntN(4)), true))
				}
				p.cells = append(p.cells, row)
			}
		}
		all = append(all, p)
	}
	return all
}

// A stage is the document before the colleague's work, as they save it, or with all their changes made.
type stage int

const (
	exported stage = iota
	saved
	meant
)

type scribe struct {
	stage
	text  strings.Builder
	runs  []piece.Run
	notes []word
}

func (s *scribe) has(f fate) bool {
	if s.stage == exported {
		return !f.added
	}
	return !f.deleted || s.stage == saved && f.tracked
}

func (s *scribe) put(text string, props piece.Props, f fate) {
	if s.stage == saved && f.tracked {
		props = props.With(map[bool]string{false: blocks.Inserted, true: blocks.Deleted}[f.deleted], "0")
	}
	if s.stage == saved && f.twice {
		props = props.With(blocks.Inserted, "0")
	}
	s.runs = append(s.runs, piece.Run{From: s.text.Len(), To: s.text.Len() + len(text), Props: props})
	s.text.WriteString(text)
}

func (s *scribe) paragraph(words []word, props piece.Props, outer fate) {
	for _, w := range words {
		f, fits := w.under(outer)
		switch {
		case !fits || !s.has(f):
		case w.note == nil:
			s.put(w.text, props, f)
		default:
			s.put(schema.Object, props.With(schema.NoteMark, w.text), f)
			s.notes = append(s.notes, word{f, w.text, w.note})
		}
	}
	s.put("\n", props, outer)
}

func (s *scribe) table(id string, p part) {
	for r, row := range p.cells {
		for c, words := range row {
			f := p.fate
			if f == (fate{}) {
				f = crossing(p.rows[r], p.columns[c])
			}
			if s.has(f) && (p.fate != fate{} || s.has(p.rows[r]) && s.has(p.columns[c])) {
				cell := schema.Cell{Table: id, Row: "r" + strconv.Itoa(r), Column: table.ColumnID(3 * c)}
				s.paragraph(words, piece.Props{}.With(schema.InCell, cell.String()), f)
			}
		}
	}
}

// crossing returns the fate of a cell. One that is both added and deleted is in neither the first text nor the last.
func crossing(row, column fate) fate {
	switch {
	case row == fate{}:
		return column
	case column == fate{}:
		return row
	case row.added == column.added:
		return fate{added: row.added, deleted: row.deleted, tracked: row.tracked || column.tracked}
	}
	return fate{added: true, deleted: true, tracked: row.deleted && row.tracked || column.deleted && column.tracked, twice: row.tracked && column.tracked}
}

// written returns a stage's text. Its footnotes are in any order, as they are when they were not made in that of their marks.
func written(parts []part, at stage, random *rand.Rand) piece.Text {
	s := scribe{stage: at}
	for i, p := range parts {
		if p.cells != nil {
			s.table("t"+strconv.Itoa(i), p)
		} else if s.has(p.fate) {
			s.paragraph(p.words, piece.Props{}, p.fate)
		}
	}
	if random.IntN(2) == 0 {
		random.Shuffle(len(s.notes), func(i, j int) { s.notes[i], s.notes[j] = s.notes[j], s.notes[i] })
	}
	for _, mark := range s.notes {
		for _, words := range mark.note {
			s.paragraph(words, piece.Props{}.With(schema.InNote, mark.text), mark.fate)
		}
	}
	text, _ := piece.FromRuns(s.text.String()[:s.text.Len()-1], s.runs)
	return text
}

// reading returns what a reader sees, with no ids: cells in their rows and columns, and each mark with its note.
func reading(text piece.Text) string {
	d := blocks.Of(text)
	page := markdown.Page(d)
	var read func(all []blocks.Block) string
	read = func(all []blocks.Block) (said string) {
		for _, b := range all {
			for _, row := range b.Rows {
				for _, cell := range row {
					said += "|" + read(cell)
				}
				said += "|\n"
			}
			for _, s := range b.Spans {
				said += s.Text
				if s.Note != nil {
					said += "[" + read(s.Note.Blocks) + "]"
				}
			}
			said += "¶"
		}
		return said
	}
	_, notes := d.Notes()
	return fmt.Sprintf("%s\n%d notes, lost %q", read(page.Blocks), len(notes), page.Lost)
}

// broughtBack returns someone who has a text, and has imported a document that came of its export.
func broughtBack(t *testing.T, text piece.Text, back blocks.Document) *writerAtWork {
	t.Helper()
	return broughtBackTo(t, "a.quire", text, back)
}

func broughtBackTo(t *testing.T, path string, text piece.Text, back blocks.Document) *writerAtWork {
	t.Helper()
	edited, err := throughWord(back)
	if err != nil {
		t.Fatal(err)
	}
	records, err := edited.Records(path, Source{Text: text, Known: true, present: text}, nil, time.Unix(1e9, 0))
	if err != nil {
		t.Fatal(err)
	}
	w := newWriterAtWork(t, text)
	_, err = w.Bring(records, append([]undo.ID{}, w.me.Replica().Heads()...))
	w.must(err)
	return w
}

func withEmptyLastParagraph(text piece.Text) piece.Text {
	d := blocks.Of(text)
	body, _ := d.Notes()
	d.Blocks = slices.Insert(d.Blocks, len(body), blocks.Block{})
	return d.Text()
}

func hasWordsAfterNotes(text piece.Text) bool {
	inNotes := false
	for p := range schema.Paragraphs(text) {
		if p.Place().Note != "" {
			inNotes = true
		} else if inNotes && p.From < p.To {
			return true
		}
	}
	return false
}

func TestAcceptingAllFromWordGivesTheColleaguesTablesAndNotes(t *testing.T) {
	for seed := range uint64(race.Size(600, 40)) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			d := drafter{Rand: rand.New(rand.NewPCG(seed, 0)), tracking: float64(seed%3) / 2}
			parts := d.parts()
			text, back := written(parts, exported, d.Rand), blocks.Of(written(parts, saved, d.Rand))
			back.Remarks = []blocks.Remark{{Message: blocks.Message{Author: "Kim", Time: 1e8}}}
			if seed%5 == 0 && !parts[len(parts)-1].deleted { // as in Word, that would leave an empty one too
				text = withEmptyLastParagraph(text)
			}
			w := broughtBack(t, text, back)
			found := w.summaries()
			_, err := w.Accept(w.Suggestions()...)
			w.must(err)
			if got, want := reading(w.me.Text()), reading(written(parts, meant, d.Rand)); got != want || w.Open() > 0 {
				t.Fatalf("%s\n\nbecame\n%s\n\nand not\n%s\n\nwith %d left open of\n%s", reading(text), got, want, w.Open(), strings.Join(found, "\n"))
			}
			if hasWordsAfterNotes(w.me.Text()) {
				t.Fatalf("the body goes on after a footnote:\n%s", quirefile.Encode(w.me.Text()))
			}
			if len(found) > 0 {
				w.Steps().Undo(func(_ []piece.Edit, err error) { w.must(err) })
				if got := reading(w.me.Text()); got != reading(text) {
					t.Fatalf("undoing gave\n%s\n\nand not\n%s", got, reading(text))
				}
			}
		})
	}
}

const (
	prices = "|Item|Each|\n|-|-|\n|Pier|14,000|\n|Quay|9|\n"
	leads  = "|Item|Lead|Each|\n|-|-|-|\n|Pier|Ann|14,000|\n|Quay|Bob|9|\n"
	owners = "|Item|Each|Owner|\n|-|-|-|\n|Pier|14,000|Ann|\n|Quay|9||\n"
	one    = "A[^1] b c\n\n[^1]: One\n"
	two    = "A[^1] b c[^2]\n\n[^1]: One\n\n[^2]: Two\n"
)

func TestWhatBelongsTogetherIsDecidedTogether(t *testing.T) {
	for _, c := range [][2]string{{prices, leads}, {leads, prices}, {prices, owners}, {owners, prices}, {one, two}, {two, one}} {
		text, back := markdown.Read([]byte(c[0])).Text(), markdown.Read([]byte(c[1]))
		for i := range broughtBack(t, text, back).Suggestions() {
			w := broughtBack(t, text, back)
			_, err := w.Accept(w.Suggestions()[i])
			w.must(err)
			if got := reading(w.me.Text()); got != reading(back.Text()) || w.Open() > 0 {
				t.Errorf("accepting number %d for %q gave %s", i, c[1], got)
			}
			w = broughtBack(t, text, back)
			w.must(w.Resolve(w.Suggestions()[i]))
			if w.Open() > 0 {
				t.Errorf("rejecting number %d for %q left %q", i, c[1], w.summaries())
			}
		}
	}
}

func TestSuggestionsFromWordAreWholeAndInWords(t *testing.T) {
	for _, c := range []struct {
		sent, back string
		want       []string
	}{
		{prices, strings.Replace(prices, "14,000", "15,500", 1), []string{"“15,500” for “14,000”"}},
		{"At 9:30 we can't, 1, 2", "At 9:45 we won't, 1, 3", []string{"“9:45” for “9:30”", "“won't” for “can't”", "“3” for “2”"}},
		{one, two, []string{"adding “[a footnote's mark]”", "adding “Two”"}},
		{two, one, []string{"deleting “[a footnote's mark]”", "deleting “Two”"}},
	} {
		w := broughtBack(t, markdown.Read([]byte(c.sent)).Text(), markdown.Read([]byte(c.back)))
		if got := w.summaries(); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestRowsAreDecidedOneByOne(t *testing.T) {
	w := broughtBack(t, markdown.Read([]byte(prices)).Text(), markdown.Read([]byte(strings.Replace(prices, "|Pier", "|Dock|1|\n|Pier", 1)+"|Buoy|2|\n")))
	w.must(w.Resolve(w.Suggestions()[0]))
	if got := w.summaries(); !slices.Equal(got, []string{"adding “Buoy 2”"}) {
		t.Errorf("%q is left", got)
	}
}

func TestTheLastNoteGoesWholeAfterAnotherWasAdded(t *testing.T) {
	text := markdown.Read([]byte(two)).Text()
	w := broughtBack(t, text, markdown.Read([]byte(one)))
	third, end := piece.Props{}.With(schema.InNote, "z"), text.Len()
	w.must(w.me.Edit([]piece.Edit{
		{From: end, To: end, Text: "\n", Props: text.PropsAt(end - 1)},
		{From: end + 1, To: end + 1, Text: "Zero", Props: third},
		{From: end + 5, To: end + 6, Key: schema.InNote, Value: "z"},
		{Text: schema.Object, Props: piece.Props{}.With(schema.NoteMark, "z")},
	}, false))
	_, err := w.Accept(w.Suggestions()...)
	w.must(err)
	if got, want := reading(w.me.Text()), "[Zero¶]A[One¶] b c¶\n2 notes, lost []"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Two people who add a row and a column at once leave a cell that nobody made. Word has it as an empty one.
func TestACellThatNobodyMadeCanBeFilledOrDeleted(t *testing.T) {
	const whole = "|A|B|C|\n|-|-|-|\n|d||f|\n|g|h||\n"
	d := markdown.Read([]byte(whole))
	d.Blocks = slices.DeleteFunc(d.Blocks, blocks.Block.IsEmpty)
	for _, edited := range []string{
		strings.Replace(whole, "d||", "d|new|", 1), strings.Replace(whole, "h||", "h|new|", 1),
		strings.Replace(whole, "|d||f|\n", "", 1), strings.Replace(whole, "|g|h||\n", "", 1), "|A|C|\n|-|-|\n|d|f|\n|g||\n",
	} {
		back := markdown.Read([]byte(edited))
		w := broughtBack(t, d.Text(), back)
		_, err := w.Accept(w.Suggestions()...)
		w.must(err)
		if got := reading(w.me.Text()); got != reading(back.Text()) || w.Open() > 0 {
			t.Errorf("%q gave %s, and left %q", edited, got, w.summaries())
		}
	}
}

// An export leaves out an empty last paragraph, so what was added at its end belongs before that.
func TestAnEmptyLastParagraphStaysLast(t *testing.T) {
	const cell, mark = "a\n{:cell=t.1.11}b\n", "{note=n|" + schema.Object + "}"
	decoded := func(lines string) piece.Text {
		text, err := quirefile.Decode([]byte("quire 2\n" + lines))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for _, c := range [][2]string{
		{cell + "\n", cell + "{:cell=t.2.11}c\n"}, {cell + "\n", cell + "{:cell=t.1.12}c\n"}, {cell + "\n", cell + "c\n"}, {cell + "\n", "a\n"},
		{"a\n\n", cell}, {"a\n\n", "{:cell=t.1.11}b\n"}, {"a\n\n", "a b\nc\n"}, {"a\nb\n\n", "a\n"}, {"a\n\n", "a" + mark + "\n{:note=n}c\n"},
		{mark + cell + "\n{:note=n}c\n", mark + cell + "{:cell=t.2.11}d\n{:note=n}e c\n"},
		{mark + cell + "\n{:note=n}c\n", mark + cell + "{:note=n}e\n"}, {mark + cell + "\n{:note=n}c\n", cell},
		{mark + cell + "{:note=n}c\n\n", mark + cell + "{:note=n}c d\n"},
	} {
		back := decoded(c[1])
		w := broughtBack(t, decoded(c[0]), blocks.Of(back))
		_, err := w.Accept(w.Suggestions()...)
		w.must(err)
		if reading(w.me.Text()) != reading(back) || w.Open() > 0 {
			t.Errorf("%q to %q gave %q, and left %q", c[0], c[1], quirefile.Encode(w.me.Text()), w.summaries())
		}
	}
}

func TestWordsAddedAtTheEndOfALineStayOnIt(t *testing.T) {
	for _, c := range []struct{ path, source, back, want string }{
		{"a.md", "One.\n\nTwo.\n", "One. More.\n\nTwo. Last.", "One. More.\n\nTwo. Last.\n"},
		{"a.md", "# One\n\n\n\n**Two**\n\n", "# One more\n\n**Two** last", "# One more\n\n\n\n**Two** last\n\n"},
		{"a.md", "One.\n\n- Two\n", "One.\n\nNew.\n\n- Two", "One.\n\nNew.\n\n- Two\n"},
		{"a.md", "One.\n\nTwo.\n", "Zero. One.\n\nAnd Two.\n\nThree.", "Zero. One.\n\nAnd Two.\n\nThree.\n"},
		{"a.md", "One.\n\nTwo.\n", "One.\n\nNew.\n\nTwo.", "One.\n\nNew.\n\nTwo.\n"},
		{"a.md", "One.\r\n\r\nTwo.\r\n", "One. More.\n\nTwo. Last.", "One. More.\r\n\r\nTwo. Last.\r\n"},
		{"a.md", "One.\n\n# Two\n", "One.\n\nNew.\n\n# Two", "One.\n\nNew.\n\n# Two\n"},
		{"a.md", "# Two\n", "New.\n\n# Two", "New.\n\n# Two\n"},
		{"a.md", "| A | B |\n|-|-|\n| c | d |\n", "|A a|B b|\n|-|-|\n|c c2|d d2|", "| A a | B b |\n|-|-|\n| c c2 | d d2 |\n"},
		{"a.txt", "One.\nTwo.\n", "One. More.\n\nTwo. Last.\n\nThree.", "One. More.\nTwo. Last.\nThree.\n"},
		{"a.txt", "One.\r\nTwo.\r\n", "One. More.\n\nTwo. Last.", "One. More.\r\nTwo. Last.\r\n"},
		{"a.txt", "One.\r\nTwo.\r\n", "One.\n\nNew.\n\nTwo.", "One.\r\nNew.\r\nTwo.\r\n"},
	} {
		w := broughtBackTo(t, c.path, piece.FromString(c.source), markdown.Read([]byte(c.back)))
		_, err := w.Accept(w.Suggestions()...)
		w.must(err)
		if got := w.me.Text().String(); got != c.want {
			t.Errorf("%q gave %q, and left %q; want %q", c.source, got, w.summaries(), c.want)
		}
	}
}

func TestAParagraphOfMarkdownComesOrGoesWithItsMarkerAndBlankLines(t *testing.T) {
	const prose, list = "One a.\n\n# Two b\n\nThree c.\n", "Top\n\n- a\n- b\n- c\n\nEnd\n"
	for _, c := range [][2]string{
		{prose, "# Two b\n\nThree c.\n"}, {prose, "One a.\n\nThree c.\n"}, {prose, "One a.\n\n# Two b\n"}, {prose, "One a.\n"}, {prose, "Three c.\n"},
		{"One a.\n\nTwo b.\n", "One a. Two b.\n"}, {"One a\nwrapped b.\n", "One b.\n"}, {"a\n\nb\n\n```\nx\n```\n", "a\n\n```\nx\n```\n"},
		{list, strings.Replace(list, "- a\n", "", 1)}, {list, strings.Replace(list, "- b\n", "", 1)}, {list, strings.Replace(list, "- c\n", "", 1)},
		{list, "Top\n\nEnd\n"}, {list, strings.Replace(list, "- b", "- n\n- b", 1)}, {list, strings.Replace(list, "- b", "\nn\n\n- b", 1)},
		{"- a\n", "- a\n- n\n- m\n"}, {"- a b\n", "- a\n- b\n"},
	} {
		for _, ending := range []string{"\n", "\r\n"} {
			source, want := strings.ReplaceAll(c[0], "\n", ending), strings.ReplaceAll(c[1], "\n", ending)
			w := broughtBackTo(t, "a.md", piece.FromString(source), markdown.Read([]byte(want)))
			_, _ = w.Accept(w.Suggestions()...)
			if got := w.me.Text().String(); got != want {
				t.Errorf("%q gave %q, and left %q; want %q", source, got, w.summaries(), want)
			}
		}
	}
}

func TestParagraphsOfMarkdownAreDeletedAtRandom(t *testing.T) {
	kinds := []string{"%s", "# %s", "> %s", "%s\nwrapped%[1]s", "- %s"}
	for seed := range uint64(race.Size(200, 20)) {
		random := rand.New(rand.NewPCG(seed, 0))
		var all, kept []string
		for i := range 6 {
			all = append(all, fmt.Sprintf(kinds[random.IntN(len(kinds))], strings.Repeat(string(rune('a'+i)), 4)))
			if i == int(seed%6) || random.IntN(3) > 0 {
				kept = append(kept, all[i])
			}
		}
		source, back := strings.Join(all, "\n\n")+"\n", markdown.Read([]byte(strings.Join(kept, "\n\n")))
		if seed%2 == 0 {
			source = strings.ReplaceAll(source, "\n", "\r\n")
		}
		w := broughtBackTo(t, "a.md", piece.FromString(source), back)
		_, _ = w.Accept(w.Suggestions()...)
		if got := w.me.Text().String(); formattest.Outline(markdown.Read([]byte(got))) != formattest.Outline(back) {
			t.Errorf("%q gave %q, and left %q; want %q", source, got, w.summaries(), kept)
		}
	}
}

func TestAnyThreadMovesWithinTheOtherText(t *testing.T) {
	bits := []string{"a ", "bb", "\n", "\n\n", "\r\n", "- ", "# ", "**", "[^1]", "\n\n[^1]: n\n\n", "\n\n|a|b|\n|-|-|\n|c||\n\n", "```", "  "}
	for seed := range uint64(race.Size(500, 50)) {
		random, source := rand.New(rand.NewPCG(seed, 0)), ""
		for range 10 {
			source += bits[random.IntN(len(bits))]
		}
		texts := []piece.Text{piece.FromString(source), markdown.Read([]byte(source)).Text()}
		for i := range 40 {
			from, to := texts[i%2], texts[1-i%2]
			start := random.IntN(from.Len() + 1)
			thread := exchange.Thread{From: start, To: start + random.IntN(from.Len()+1-start), Suggestion: true}
			thread.Words = piece.FromString([]string{"", "x", "x\n", "\nx"}[random.IntN(4)])
			moved := exchange.Move([]exchange.Thread{thread}, from, to)
			exchange.Plain(moved, to, true)
			if len(moved) > 0 && (moved[0].From < 0 || moved[0].From > moved[0].To || moved[0].To > to.Len()) {
				t.Fatalf("in %q, %d to %d became %d to %d", source, thread.From, thread.To, moved[0].From, moved[0].To)
			}
		}
	}
}
