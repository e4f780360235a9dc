package feature_test

import (
	"strings"
	"testing"

	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
)

const (
	threeRows = "quire 2\nTop\n{:cell=t.h.1 header}H\n{:cell=t.h.2 header}I\n{:cell=t.r.1}A\n{:cell=t.r.2}B\n{:cell=t.s.1}C\n{:cell=t.s.2}D\n"
	notedRows = "quire 2\nTop\n{:cell=t.r.1}A{note=a|\uFFFC}\n{:cell=t.r.2}B\n{:cell=t.s.1}C\n{:cell=t.s.2}D{note=b|\uFFFC}\n{:note=a}One.\n{:note=b}Two.\n"
)

// outline spells the text: a table as [A|B/C|D], with ! after a header's words, and a footnote after ^.
func (b *bench) outline() string {
	text, all := b.View().Doc.Text(), []string{}
	for pos := 0; pos <= text.Len(); {
		p, t := schema.ParagraphAt(text, pos), table.At(text, pos)
		if t == nil {
			all, pos = append(all, map[bool]string{true: "^"}[p.Place().Note != ""]+text.Slice(p.From, p.To).String()), p.To+1
			continue
		}
		var rows []string
		for _, row := range t.Cells {
			cells := make([]string, len(row))
			for c, cell := range row {
				for _, i := range cell {
					p := t.Paragraphs[i]
					cells[c] += text.Slice(p.From, p.To).String() + map[string]string{schema.On: "!"}[p.Props.Get(schema.Header)]
				}
			}
			rows = append(rows, strings.Join(cells, "|"))
		}
		all, pos = append(all, "["+strings.Join(rows, "/")+"]"), t.To()+1
	}
	return strings.ReplaceAll(strings.Join(all, " "), schema.Object, "*")
}

// A story is a file, keys, and the outline that they leave.
type story struct{ file, script, want string }

func tell(t *testing.T, stories ...story) {
	t.Helper()
	for _, s := range stories {
		b := newBench(t, "a.quire", s.file)
		b.keys(s.script)
		if got := b.outline(); got != s.want {
			t.Errorf("%s gives %s, want %s", s.script, got, s.want)
		}
		if err := b.Check(); err != nil {
			t.Errorf("%s: %v", s.script, err)
		}
	}
}

func TestPastedRowsAreInserted(t *testing.T) {
	const ended, toA = threeRows + "End\n", "Down Down Home "
	tell(t,
		story{ended, toA + "Down Shift+Down Shift+Home Ctrl+X Up Home Ctrl+V", "Top [H!|I!/C|D/A|B] End"},
		story{ended, toA + "Shift+Down Ctrl+X Down Home Ctrl+V", "Top [H!|I!/C|D/A|B] End"},
		story{ended, toA + "Shift+Down Ctrl+C Down Up Ctrl+V", "Top [H!|I!/A|B/A|B/C|D] End"},
		story{ended, toA + "Shift+Down Ctrl+C Right Tab Ctrl+V", "Top [H!|I!/A|B/A|B/C|D] End"},
		story{ended, toA + "Shift+Down Ctrl+C Right Shift+Down Shift+Home Ctrl+V", "Top [H!|I!/A|B/A|B] End"},
		story{ended, "Down Home Shift+Down Ctrl+X Ctrl+V", "Top [H!|I!/A|B/C|D] End"},
		story{ended, "Down Home Shift+Down Ctrl+C Right Ctrl+V", "Top [H!|I!/H|I/A|B/C|D] End"},
		story{threeRows, toA + "Down Ctrl+Shift+End Ctrl+C Left Up Ctrl+V", "Top [H!|I!/C|D/A|B/C|D]"},
		story{threeRows, toA + "Down Ctrl+Shift+End Ctrl+X Ctrl+V", "Top [H!|I!/A|B/C|D]"},
		story{"quire 2\n{:cell=t.r.1}A\n{:cell=t.s.1}B\n{:cell=t.u.1}C\n", "Shift+Down Ctrl+X Down Ctrl+V", "[B/A/C]"},
		story{ended + "{:cell=u.r.1}X\n", toA + "Shift+Down Ctrl+C Ctrl+End Home Ctrl+V", "Top [H!|I!/A|B/C|D] End [A|B/X|]"},
		story{notedRows, "Down Home Shift+Down Ctrl+X Ctrl+V", "Top [A*|B/C|D*] ^One. ^Two."},
	)
}

func TestFillingSaysHowManyCellsItOverwrote(t *testing.T) {
	for _, cells := range []string{"1\t2\n3\t4\n", "|1|2|\n|-|-|\n|3|4|\n"} {
		b := newBench(t, "a.quire", threeRows)
		b.keys("Down Down Down Home")
		b.pastes(cells)
		b.shows("Overwrote 2 cells")
		if got := b.outline(); got != "Top [H!|I!/A|B/1|2/3|4]" {
			t.Errorf("%q gives %s", cells, got)
		}
	}
}

func TestRowsMoveAndParagraphsPassTables(t *testing.T) {
	tell(t,
		story{threeRows, "Down Down Home Alt+Down 'x", "Top [H!|I!/C|D/xA|B]"},
		story{threeRows, "Ctrl+End Alt+Up 'x", "Top [H!|I!/C|Dx/A|B]"},
		story{threeRows, "Ctrl+End Alt+Up Alt+Up Alt+Down Alt+Down 'x", "Top [H!|I!/A|B/C|Dx]"},
		story{threeRows, "Down Alt+Down Alt+Up", "Top [H!|I!/A|B/C|D]"},
		story{threeRows + "End\n", "Down Down Home Shift+Down Alt+Down Delete", "Top [H!|I!/C|D] End"},
		story{threeRows, "Right Alt+Down 'x", "[H!|I!/A|B/C|D] Txop"},
		story{threeRows, "Right Alt+Down Alt+Up 'x", "Txop [H!|I!/A|B/C|D]"},
		story{threeRows + "End\n", "Ctrl+End Alt+Up 'x", "Top Endx [H!|I!/A|B/C|D]"},
		story{notedRows, "Down Alt+Down", "Top [C|D*/A*|B] ^One. ^Two."},
		story{notedRows, "Alt+Down Alt+Down", "[A*|B/C|D*] Top ^One. ^Two."},
	)
}

func TestAMovedRowCanBeSuggested(t *testing.T) {
	for script, want := range map[string]string{
		"Down Down Alt+Down": "Top [H!|I!/C|D/A|B]", "Ctrl+End Alt+Up": "Top [H!|I!/C|D/A|B]", "Alt+Down": "[H!|I!/A|B/C|D] Top",
	} {
		b := newBench(t, "a.quire", threeRows+"End\n")
		b.keys("Alt+U " + strings.Replace(script, "Ctrl+End", "Down Down Down", 1))
		b.run("accept-all")
		if got := b.outline(); got != want+" End" {
			t.Errorf("%s gives %s", script, got)
		}
	}
}

func TestTheEndOfTheBodyComesBeforeThatOfTheNotes(t *testing.T) {
	tell(t,
		story{endsInNote, "Ctrl+End Enter 'Bye", "Tea* and milk Bye ^Green."},
		story{endsInNote, "End Ctrl+End '!", "Tea* and milk! ^Green."},
		story{endsInNote, "Down Ctrl+End '!", "Tea* and milk! ^Green."},
		story{endsInNote, "Ctrl+End Ctrl+End '!", "Tea* and milk ^Green.!"},
		story{endsInNote, "End Left Ctrl+Shift+End '!", "Tea* and mil! ^Green."},
		story{notedRows, "Ctrl+End Enter Enter 'Bye", "Top [A*|B/C|D*] Bye ^One. ^Two."},
	)
}

func TestANoteGoesWithItsMark(t *testing.T) {
	const mark = "Right Right Right Shift+Right "
	tell(t,
		story{endsInNote, mark + "'x", "Teax and milk"},
		story{"quire 2\nTea{note=a|\uFFFC}\n{:note=a}One{note=b|\uFFFC}\n{:note=b}Two\n", mark + "Delete", "Tea"},
		story{endsInNote, mark + "Enter", "Tea  and milk"},
		story{endsInNote, "Shift+Right Ctrl+C Home " + mark + "Ctrl+V", "TeaT and milk"},
		story{endsInNote, mark + "Ctrl+C Ctrl+V", "Tea* and milk ^Green."},
		story{endsInNote, mark + "Ctrl+X End Ctrl+V", "Tea and milk* ^Green."},
		story{endsInNote, mark + "'x Ctrl+Z", "Tea* and milk ^Green."},
	)
	for command, want := range map[string]string{
		"delete-row": "Top [xC|D*] ^Two.", "delete-column": "Top [xB/D*] ^Two.", "delete-table": "Topx",
	} {
		b := newBench(t, "a.quire", notedRows)
		b.keys("Down Home")
		b.run(command)
		if b.keys("'x"); b.outline() != want {
			t.Errorf("%s gives %s", command, b.outline())
		}
	}
	b := newBench(t, "a.quire", notedRows)
	b.keys("Down Home")
	if b.pastes("1\t2\n3\t4"); b.outline() != "Top [1|2/3|4]" {
		t.Errorf("filling gives %s", b.outline())
	}
}

func (b *bench) filed() string {
	_, rest, _ := strings.Cut(string(quirefile.Encode(b.View().Text())), "\n")
	return strings.TrimSpace(rest)
}

func TestLeavingCodeLeavesNoEmptyLine(t *testing.T) {
	b := newBench(t, "a.quire", "")
	b.keys("'```go·a Enter Enter 'b Enter Enter Enter 'After")
	b.holds("a\n\nb\nAfter")
	if !strings.HasSuffix(b.filed(), "}b\nAfter") {
		t.Errorf("the file is %s", b.filed())
	}
}

func TestMoreMarksBecomeFormats(t *testing.T) {
	for typed, want := range map[string]string{
		"これは**重要**": "これは{bold|重要}", "好，`码`": "好，{code|码}", "コピー~~済~~": "コピー{strike|済}", "***both***": "{bold italic|both}",
		"[x] ": "{:list=bullet task=done}", "see [the site](example.org/a_(b))": "see {link=https://example.org/a_(b)|the site}",
	} {
		b := newBench(t, "a.quire", "")
		b.write(typed)
		b.keys("Ctrl+Z")
		b.holds(typed)
		b = newBench(t, "a.quire", "")
		if b.write(typed + "z"); b.filed() != want+"z" {
			t.Errorf("%s gives %s", typed, b.filed())
		}
	}
	for _, typed := range []string{"a[i](x)", "[1](see below)", "![a](b.png)", "[](a)", "[a]()", "`[a](b)", "名_前_"} {
		b := newBench(t, "a.quire", "")
		b.write(typed)
		b.holds(typed)
	}
}

func TestListsAreNumberedAsTheyAreExported(t *testing.T) {
	b := newBench(t, "a.quire", "quire 1\n{:list=number start=7}a\n{:indent=1 list=number start=0}b\n{:list=number start=3}c\n"+
		"{:group=b list=number}d\n{:group=b list=number}e\n{:list=number start=-2}f\nText\n{:list=number start=1998}g\n")
	for _, item := range []string{"7. a", "0. b", "8. c", "1. d", "2. e", "1. f", "1998. g"} {
		b.shows(item)
	}
}
