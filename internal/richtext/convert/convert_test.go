package convert

import (
	"errors"
	"strings"
	"testing"

	"quire/internal/document/form"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/schema"
	"quire/internal/storage/textfile"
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
