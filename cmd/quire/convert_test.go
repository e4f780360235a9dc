//go:build unix

package main

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestConvertThereAndBack(t *testing.T) {
	t.Parallel()
	const source = "# Tides\n\nA **high** one, and ![a chart](chart.png).\n\n| Port  | Height |\n| ----- | ------ |\n| Dover | 6.7    |\n"
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("a.md", source)
	succeed(t, u, "convert", "a.md", "a.quire")
	succeed(t, u, "convert", "a.quire", "b.md")
	if got := u.ReadFile("b.md"); got != source {
		t.Errorf("it came back as %q", got)
	}
	refuse(t, u, 0, "Plain text cannot hold: styles, bold", "convert", "a.quire", "a.txt")

	u.WriteFile("old.txt", "caf\xe9 <cr\xe8me>\r\n")
	succeed(t, u, "convert", "old.txt", "old.html")
	if got := u.ReadFile("old.html"); !strings.Contains(got, "<p>café &lt;crème&gt;</p>") {
		t.Errorf("a legacy encoding became:\n%s", got)
	}
}

func TestConvertRefuses(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("a.md", "words\n")
	succeed(t, u, "convert", "a.md", "a.quire")
	u.WriteFile("damaged.quire", u.ReadFile("a.quire")+"<<<<<<< ours\nmine\n=======\nyours\n>>>>>>> theirs\n")
	u.WriteFile("newer.quire", strings.Replace(u.ReadFile("a.quire"), "1", "99", 1))
	u.WriteFile("out.html", "old")
	refuse(t, u, 2, "OUT is missing", "convert", "a.md")
	refuse(t, u, 2, "end its name in", "convert", "a.md", "a.odt")
	refuse(t, u, 2, "old .doc", "convert", "a.doc", "out.html")
	u.WriteFile("a.docx", "words")
	refuse(t, u, 1, "Word file", "convert", "a.docx", "out.html")
	refuse(t, u, 1, "another name", "convert", "a.md", "./a.md")
	refuse(t, u, 1, "there is no file", "convert", "none.md", "out.html")
	refuse(t, u, 1, "folder does not exist", "convert", "a.md", "none/out.html")
	refuse(t, u, 1, "line ", "convert", "damaged.quire", "out.html")
	refuse(t, u, 1, "newer Quire", "convert", "newer.quire", "out.html")
	if got := u.ReadFile("out.html"); got != "old" {
		t.Errorf("the old output became %q", got)
	}
}

func TestExportFromThePalette(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("a.md", "**tide**\n")
	u.WriteFile("a.html", "old")
	term := start(u, "a.md")
	term.Type("High ")
	command(term, "Export")
	term.Type("HTML\r\r")
	term.WaitFor("a.html exists. Replace it?")
	if got := u.ReadFile("a.html"); got != "old" {
		t.Errorf("before the answer, the old output became %q", got)
	}
	term.Press("y")
	term.WaitFor("Exported a.html.")
	if got := u.ReadFile("a.html"); !strings.Contains(got, "<p>High <strong>tide</strong></p>") {
		t.Errorf("exported:\n%s", got)
	}
}
