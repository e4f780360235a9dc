//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"image"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

const offer = "# Offer\n\nThe pier will cost 48,500 pounds in all.[^a]\n\nWork starts in March, before the storms.\n\nThe lamps keep their present colr.\n\n" +
	"| Item | Price |\n|--|--|\n| Rope | 12 |\n| Tar | 7 |\n\nThat is all.\n\n[^a]: Without tax.\n"

// editWord changes a part of a Word file as a colleague's program would, given pairs of a pattern and what replaces it.
func editWord(t *testing.T, u *ptytest.User, name, part string, pairs ...string) {
	t.Helper()
	data := []byte(u.ReadFile(name))
	old, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	noError(t, err)
	var file bytes.Buffer
	out := zip.NewWriter(&file)
	for _, f := range old.File {
		if f.Name != part {
			noError(t, out.Copy(f))
			continue
		}
		in, _ := f.Open()
		xml, _ := io.ReadAll(in)
		for pair := range slices.Chunk(pairs, 2) {
			at := regexp.MustCompile(pair[0]).FindSubmatchIndex(xml)
			if at == nil {
				t.Fatalf("%s is not in %s", pair[0], xml)
			}
			xml = slices.Concat(xml[:at[0]], regexp.MustCompile(pair[0]).Expand(nil, []byte(pair[1]), xml, at), xml[at[1]:])
		}
		w, _ := out.Create(part)
		_, _ = w.Write(xml)
	}
	noError(t, out.Close())
	u.WriteFile(name, file.String())
}

func tracked(old, words string) string {
	const by = ` w:author="Colleague" w:date="2026-01-02T03:04:05Z"`
	return `</w:t></w:r><w:del w:id="901"` + by + `><w:r><w:delText>` + old + `</w:delText></w:r></w:del><w:ins w:id="902"` + by + `><w:r><w:t>` + words +
		`</w:t></w:r></w:ins><w:r><w:t xml:space="preserve">`
}

func TestAColleaguesWordFileComesBackOntoTodaysText(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"a.quire", "a.md"} {
		u := ptytest.NewUser(t, "ann")
		u.WriteFile("first.md", offer)
		succeed(t, u, "convert", "first.md", name)
		succeed(t, u, "review", name, "--on", "pier", "--comment", "Which one?")
		succeed(t, u, "review", name, "--on", "storms", "--suggest", "gales")
		succeed(t, u, "convert", name, "a.docx")
		if log := succeed(t, u, "log", name); !strings.Contains(log, "Exported to a.docx") {
			t.Errorf("the log is %s", log)
		}
		refuse(t, u, 0, "nothing new", "review", name, "--import", "a.docx")

		editWord(t, u, "a.docx", "word/document.xml", "March", tracked("March", "April"), "colr", "colour", ">12<", ">14<")
		editWord(t, u, "a.docx", "word/footnotes.xml", "Without", "With")
		const lamps = "The lamps keep their present colr.\n"
		moved := strings.Replace(strings.Replace(u.ReadFile(name), lamps, "", 1), "The pier", lamps+"Good news. The pier", 1)
		u.WriteFile(name, strings.Replace(moved, "Work starts", "Our work starts", 1))
		refuse(t, u, 0, "Colleague added 1 suggestion. Someone in Word added 3 suggestions.", "review", name, "--import", "a.docx")
		refuse(t, u, 0, "nothing new", "review", name, "--import", "a.docx")
		succeed(t, u, "review", name, "--accept", "all")
		got := succeed(t, u, "cat", name)
		for _, want := range []string{"present colour.\nGood news. The pier", "Our work starts in April, before the gales.", "14", "With tax."} {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %q:\n%s", name, want, got)
			}
		}
	}
}

func TestARowAndAFormatComeBackThoughTheNoteOfTheExportIsGone(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.md", offer)
	succeed(t, u, "convert", "a.md", "a.quire")
	succeed(t, u, "convert", "a.quire", "a.docx")
	editWord(t, u, "a.docx", "docProps/custom.xml", "QuireVersion", "Other")
	const cell = `<w:tc><w:p><w:r><w:t>%</w:t></w:r></w:p></w:tc>`
	editWord(t, u, "a.docx", "word/document.xml", `(>12<.*?</w:tr>)`, "${1}<w:tr>"+strings.Replace(cell, "%", "Nails", 1)+strings.Replace(cell, "%", "3", 1)+"</w:tr>",
		"That is all", `That is </w:t></w:r><w:r><w:rPr><w:b/></w:rPr><w:t>all</w:t></w:r><w:r><w:t>`)
	succeed(t, u, "review", "a.quire", "--import", "a.docx")
	succeed(t, u, "review", "a.quire", "--accept", "all")
	succeed(t, u, "convert", "a.quire", "b.md")
	if got := u.ReadFile("b.md"); !strings.Contains(got, "| Rope  | 12    |\n| Nails | 3     |\n| Tar   | 7     |\n\nThat is **all**.") {
		t.Error(got)
	}
}

func TestEveryWordFileGoesThereAndBack(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(os.Getenv("QUIRE_DATA"), "docx", "*", "*.docx"))
	if _, err := exec.LookPath("pandoc"); err != nil || len(files) == 0 {
		t.Skip("this needs pandoc, and QUIRE_DATA")
	}
	t.Parallel()
	word := regexp.MustCompile(`[\pL\pN]+`)
	for _, file := range files {
		u := ptytest.NewUser(t, "ann")
		losses := u.Run("convert", file, "a.quire").Stderr
		succeed(t, u, "convert", "a.quire", "a.docx")
		for _, changes := range []string{"accept", "reject"} {
			read := func(path, as string) (string, error) {
				out, err := exec.Command("pandoc", "--track-changes="+changes, "--wrap=none", "-t", as, path).Output()
				return string(out), err
			}
			before, unreadable := read(file, "json")
			after, err := read(u.Path("a.docx"), "json")
			noError(t, err)
			if unreadable != nil {
				continue
			}
			words := func(tree string) (all []string) {
				for _, m := range regexp.MustCompile(`"t":"Str","c":"((?:[^"\\]|\\.)*)"`).FindAllStringSubmatch(tree, -1) {
					all = append(all, m[1])
				}
				return all
			}
			kept := strings.Join(words(after), "")
			for _, w := range word.FindAllString(strings.Join(words(before), " "), -1) {
				// pandoc takes no notice of a tracked row, so in the original it finds the words of one either way.
				named := strings.Contains(losses, "inserted and another deleted") && filepath.Base(file) == "tables-mutations.docx"
				if !strings.Contains(kept, w) && !strings.Contains(after, w) && !named {
					t.Errorf("%s, with changes %sed, loses %q", filepath.Base(file), changes, w)
				}
			}
			for node, loss := range map[string]string{"Table": "tables", "Note": "notes", "Image": "pictures"} {
				if a, b := strings.Count(before, `"t":"`+node+`"`), strings.Count(after, `"t":"`+node+`"`); b < a && !strings.Contains(losses, loss) {
					t.Errorf("%s, with changes %sed, has %d of its %d %s: %s", filepath.Base(file), changes, b, a, loss, losses)
				}
			}
		}
	}
}

func TestAPictureIsSharedAndExported(t *testing.T) {
	t.Parallel()
	relay, ann, ben := ptytest.StartRelay(t), ptytest.NewUser(t, "ann"), ptytest.NewUser(t, "ben")
	ann.Env = append(ann.Env, "QUIRE_RELAY="+relay.URL)
	var file bytes.Buffer
	noError(t, (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, image.NewGray(image.Rect(0, 0, 1200, 1000)))) // three records
	ann.WriteFile("a.png", file.String())
	ann.WriteFile("a.quire", "quire 1\nSee\n")
	ann.Succeed("share", "a.quire", "--detach")
	ben.Succeed("join", strings.TrimSpace(ann.Succeed("link", "a.quire")), "a.quire", "--detach")
	a, b := ann.Edit("a.quire"), ben.Edit("a.quire")
	command(a, "Insert a picture")
	a.Type("a.png\rThe quay\r")
	b.WaitFor("▣ The quay")
	b.WaitFor("▀▀▀▀")
	b.WaitUntil(func() bool { return strings.Count(ben.ReadFile("a.quire"), `"Kind":"picture"`) == 3 })
	leave(t, a, "Ctrl+Q")
	ann.Succeed("bug", "--scrub")
	if screen := ann.Succeed("replay", "quire-bug.jsonl"); !strings.Contains(screen, "▣ xxx xxxx") || !strings.Contains(screen, "▀▀▀▀") {
		t.Error(screen)
	}

	cy := ptytest.NewUser(t, "cy") // has only a copy of the file
	cy.WriteFile("a.quire", ben.ReadFile("a.quire"))
	succeed(t, cy, "convert", "a.quire", "a.html")
	if page := cy.ReadFile("a.html"); !strings.Contains(page, "data:image/png") || len(page) < file.Len() {
		t.Errorf("the page has %d bytes", len(page))
	}
	refuse(t, cy, 0, "descriptions are kept", "convert", strings.TrimSpace(ann.Succeed("link", "a.quire", "--view")), "b.html")
}

func TestOpeningAWordFileOffersToConvertIt(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.md", offer)
	succeed(t, u, "convert", "a.md", "b.docx")
	term := u.Start("b.docx")
	term.WaitFor("Convert it to b.quire")
	term.Press("y")
	term.WaitFor("│ Rope")
	term.WaitFor("in all.¹")
}

func TestAChangeThatWasOnceSuggestedElsewhereStillComesBack(t *testing.T) {
	t.Parallel()
	for _, verdict := range [][]string{{"--accept", "all"}, {"--reject", "all"}, nil} {
		u := ptytest.NewUser(t, "ann")
		u.WriteFile("a.md", "The roof is old.\n\nThe door is old.\n\nThe end.\n")
		succeed(t, u, "convert", "a.md", "a.quire")
		succeed(t, u, "review", "a.quire", "--on", "old", "--line", "1", "--suggest", "new")
		succeed(t, u, append([]string{"review", "a.quire"}, verdict...)...)
		succeed(t, u, "convert", "a.quire", "a.docx")
		editWord(t, u, "a.docx", "word/document.xml", "door is old", "door is new")
		refuse(t, u, 0, "added 1 suggestion", "review", "a.quire", "--import", "a.docx")
		succeed(t, u, "review", "a.quire", "--accept", "all")
		refuse(t, u, 0, "nothing new", "review", "a.quire", "--import", "a.docx")
		if got := succeed(t, u, "cat", "a.quire"); !strings.Contains(got, "The door is new.") {
			t.Errorf("after %v the text is %q", verdict, got)
		}
	}
}

func TestNotesBesideCommentsComeThroughLibreOffice(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("soffice"); err != nil {
		t.Skip("LibreOffice is not installed")
	}
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.md", "One.[^1] Two.[^2] Three.[^3]\n\n[^1]: First.\n\n[^2]: Second.\n\n[^3]: Third.\n")
	succeed(t, u, "convert", "a.md", "a.quire")
	id := strings.TrimSpace(succeed(t, u, "review", "a.quire", "--on", "Two", "--comment", "Why?"))
	succeed(t, u, "review", "a.quire", "--reply", id, "--comment", "Because.")
	succeed(t, u, "convert", "a.quire", "a.docx")
	runProgram(t, u, "soffice", "--headless", "--convert-to", "docx", "--outdir", "back", "a.docx")
	succeed(t, u, "convert", "back/a.docx", "b.md")
	if !strings.HasSuffix(u.ReadFile("b.md"), u.ReadFile("a.md")) {
		t.Errorf("it came back as %q", u.ReadFile("b.md"))
	}
}

func TestACodeBlockKeepsItsLanguageInHTML(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.md", "```go\nreturn nil\n```\n")
	succeed(t, u, "convert", "a.md", "a.html")
	succeed(t, u, "convert", "a.html", "b.md")
	if got := u.ReadFile("b.md"); !strings.Contains(got, u.ReadFile("a.md")) {
		t.Errorf("it came back as %q", got)
	}
}
