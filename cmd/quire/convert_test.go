//go:build unix

package main

import (
	"os/exec"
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

// resaved has what LibreOffice writes back in another way than it came.
const resaved = `quire 2
{:style=heading1}Offer
The pier will cost 48,500 pounds.{note=a|￼} See {link=http://example.org|our site} and {link=terms/a.pdf|the terms}.
{:list=number}Survey
{:list=number}Design
{:list=number group=2}Afresh
{field=page-break|￼}
{:cell=t.1.a header}Item
{:cell=t.1.b header align=right}Price
{:cell=t.2.a}Rope
{:cell=t.2.b align=right}12
{:cell=u.1.a}Tar
Work starts in March,{field=page-break|￼}before the storms.
{:style=heading2}{field=page-break|￼}Wording
ברוכים הבאים
{:cell=v.1.a}The end
{:note=a}Without tax.
`

func TestAnUntouchedFileComesBackFromLibreOfficeWithNothingNew(t *testing.T) {
	if _, err := exec.LookPath("soffice"); err != nil {
		t.Skip("this needs LibreOffice's soffice")
	}
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.quire", resaved)
	succeed(t, u, "convert", "a.quire", "b.md")
	for _, name := range []string{"a.quire", "b.md"} {
		for _, opening := range [][]string{{"pier", "--comment", "Which one?"}, {"storms", "--suggest", "gales"}} {
			id := strings.TrimSpace(succeed(t, u, append([]string{"review", name, "--on"}, opening...)...))
			succeed(t, u, "review", name, "--reply", id, "--comment", "A word on the "+opening[0])
			succeed(t, u, "review", name, "--reply", id, "--comment", "And another on the "+opening[0])
		}
		for _, words := range []string{"will ", "cost", "st 48"} { // two that touch, and one that overlaps
			succeed(t, u, "review", name, "--on", words, "--suggest", "x")
		}
		u.Run("convert", name, name+".docx")
	}
	save := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation=file://"+u.Path("profile"), "--headless",
		"--convert-to", "docx", "--outdir", u.Path("back"), u.Path("a.quire.docx"), u.Path("b.md.docx"))
	if said, err := save.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	for _, name := range []string{"a.quire", "b.md"} {
		if said := u.Run("review", name, "--import", "back/"+name+".docx").Stderr; !strings.Contains(said, "nothing new") {
			t.Errorf("%s: %s%s", name, said, succeed(t, u, "review", name))
		}
	}
	u.Run("convert", "back/a.quire.docx", "c.quire")
	if got := u.ReadFile("c.quire"); strings.Count(got, "page-break") != 3 || strings.Count(got, "group=") != 1 {
		t.Errorf("it reads as:\n%s", got)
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
