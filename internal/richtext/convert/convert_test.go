package convert

import (
	"archive/zip"
	"errors"
	"io/fs"
	"strings"
	"testing"

	"quire/internal/document/form"
	"quire/internal/review/exchange"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/storage/textfile"
	"quire/internal/text/diff"
	"quire/piece"
)

func converted(t *testing.T, from, to string, text piece.Text) (data, loss string) {
	t.Helper()
	out, loss, err := Render(t.Context(), Job{From: from, To: to, Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return string(out), loss
}

func TestTheNamesChooseTheFormats(t *testing.T) {
	for to, want := range map[string]struct{ data, loss string }{
		"b.quire": {"{colour=red|tide}", ""},
		"b.MD":    {"tide\n", "Markdown cannot hold: colours"},
		"b.txt":   {"tide\n", "Plain text cannot hold: colour"},
		"b.htm":   {"<title>b</title>", ""},
		"b.docx":  {"word/document.xml", ""},
	} {
		text, _ := piece.FromRuns("tide", []piece.Run{{To: 4, Props: piece.Props{}.With(schema.Colour, "red")}})
		if data, loss := converted(t, "a.quire", to, text); !strings.Contains(data, want.data) || loss != want.loss {
			t.Errorf("%s: got %q, losing %q", to, data, loss)
		}
	}
	page, loss := converted(t, "a.md", "a.html", piece.FromString("> *a*\n> > b\n"))
	formattest.WantAll(t, page, "<em>a</em>")
	formattest.WantAll(t, loss, "HTML cannot hold: nested quotations")
}

func TestPlainTextIsCopiedUnchanged(t *testing.T) {
	if got, loss := converted(t, "a.go", "a.txt", piece.FromString("a\r\n*b*")); got != "a\r\n*b*" || loss != "" {
		t.Errorf("plain text became %q, and lost %q", got, loss)
	}
}

func TestAPageIsReadInTheEncodingThatItNames(t *testing.T) {
	for page, want := range map[string]string{
		"<meta charset=shift_jis>\x93\xfa\x96\x7b":       "日本",
		"<meta charset=iso-8859-2>Za\xbf\xf3\xb3\xe6":    "Zażółć",
		"<meta charset=iso-8859-15>caf\xe9, 5 \xa4 each": "café, 5 € each",
		"<meta charset=iso-8859-1>out of date, café":     "out of date, café",
		"<meta charset=utf-8>wrong, caf\xe9 cr\xe8me":    "wrong, café crème",
		"<p>none, caf\xe9 cr\xe8me":                      "none, café crème",
	} {
		text, _ := form.Read("a.html", []byte(page))
		if got, _ := converted(t, "a.html", "a.txt", text); got != want+"\n" {
			t.Errorf("%q became %q", page, got)
		}
	}
}

func TestFailureLeavesTheOldOutput(t *testing.T) {
	for failAt := 1; ; failAt++ {
		disk, calls := &textfile.Memory{}, 0
		disk.WriteFile("/home/a.txt", []byte("old"))
		disk.Fail = func(string, string) error {
			calls++
			if calls == failAt {
				return errors.New("the disk is full")
			}
			return nil
		}
		_, err := Run(t.Context(), disk, Job{From: "/home/a.md", To: "/home/a.txt", Text: piece.FromString("new words\n"), Overwrite: true})
		if got, _ := disk.ReadFile("/home/a.txt"); string(got) != "new words\n" && (err == nil || string(got) != "old") {
			t.Fatalf("with call %d failing: %v, and the file holds %q", failAt, err, got)
		}
		if calls < failAt {
			if err != nil {
				t.Fatal(err)
			}
			return
		}
	}
}

func documentXML(t *testing.T, text piece.Text) string {
	t.Helper()
	data, _ := converted(t, "a.quire", "a.docx", text)
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	part, _ := fs.ReadFile(archive, "word/document.xml")
	return string(part)
}

func TestAPageBreakNeedsNoLineOnAFullPage(t *testing.T) {
	for lines, runs := range map[string]int{
		"a\n¦\nb": 0, "a\n¦\n{:style=heading1}b": 0, "a\n¦\n{:list=bullet}b": 0, "a\n¦\n\nb": 0, "a\n¦\n{:cell=t1.1.11}b\nc": 0,
		"a\n¦\nb\n¦\nc": 0, "a\n¦\n¦\nb": 1, "a\n¦\n¦b": 1, "a¦\n¦\nb": 2, "¦\na\n¦": 2,
	} {
		text, err := quirefile.Decode([]byte("quire 2\n" + strings.ReplaceAll(lines, "¦", "{field=page-break|"+schema.Object+"}") + "\n"))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Count(documentXML(t, text), `<w:br w:type="page"/>`); got != runs {
			t.Errorf("%q has %d breaks in runs, want %d", lines, got, runs)
		}
		back, err := throughWord(blocks.Of(text))
		if err != nil || len(diff.Edits(back.text.Slice(0, back.text.Len()), text.Slice(0, text.Len()))) > 0 {
			t.Errorf("%q came back as %q, %v", lines, quirefile.EncodeWithThreads(back.text, nil), err)
		}
	}
}

func TestAFigureLinesUpWithItsHeading(t *testing.T) {
	text := markdown.Read([]byte("|שם|מחיר|Each|\n|-|-|-|\n|סורק|100|7|\n\n8")).Text()
	page, _ := converted(t, "a.quire", "a.html", text)
	formattest.WantAll(t, page, `<td dir="ltr" style="text-align: right;">100<`, `<td dir="ltr">7<`, `<p dir="ltr">8<`)
	for paragraph := range strings.SplitSeq(documentXML(t, text), "<w:p>") {
		for figure, want := range map[string]bool{">100<": true, ">7<": false, ">8<": false} {
			if strings.Contains(paragraph, figure) && strings.Contains(paragraph, `<w:jc w:val="right"/>`) != want {
				t.Errorf("the wrong alignment in %s", paragraph)
			}
		}
	}
}

func TestTheThreadsOfAPageGoWithIt(t *testing.T) {
	r := exchange.Recorder{Text: piece.FromString("<p>High <b>tide</b> today</p>\n"), Replica: 1}
	r.Add(exchange.Thread{From: 20, To: 25, Message: blocks.Message{Author: "Kim", Text: "When?"}})
	data, _, err := Render(t.Context(), Job{From: "a.html", To: "a.docx", Text: r.Text, Records: r.Records})
	c, _ := readWord(data)
	if err != nil || len(c.threads) != 1 || !strings.Contains(c.Text().Slice(c.threads[0].From, c.threads[0].To).String(), "today") {
		t.Errorf("got %+v, %v", c.threads, err)
	}
	if _, loss, _ := Render(t.Context(), Job{From: "a.html", To: "a.md", Text: r.Text, Records: r.Records}); loss != "Markdown cannot hold: 1 comment" {
		t.Errorf("lost %q", loss)
	}
}
