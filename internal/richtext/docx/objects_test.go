package docx

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/richtext/blocks"
	ft "quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/schema"
)

func TestProposal(t *testing.T) {
	data, lost := Write(ft.Proposal(), "v<1>")
	if again, _ := Write(ft.Proposal(), "v<1>"); len(lost) > 0 || !bytes.Equal(data, again) {
		t.Errorf("the bytes vary, or it lost %q", lost)
	}
	parts := unpack(t, data)
	ft.WantAll(t, parts["docProps/custom.xml"], `name="QuireVersion"><vt:lpwstr>v&lt;1&gt;<`)
	ft.WantAll(t, parts["docProps/core.xml"], ">Harbour Wayfinding<", ">Marlow &amp; Finch<", ">en-GB<")
	ft.WantAll(t, parts["word/numbering.xml"], "☐", "☒")
	ft.WantAll(t, parts["word/document.xml"], `<w:pgSz w:w="11906" w:h="16838"/>`, `<w:tblHeader/>`, `<w:pageBreakBefore/>`, ` TOC \o `,
		`<w:bidi/>`, `<w:b/><w:bCs/><w:rtl/><w:lang w:bidi="he-IL"/>`, `w:eastAsia="ja-JP"`, `cx="5731510"`)
	ft.WantAll(t, ft.Pandoc(t, "docx", string(data), "--to=markdown"), "years,[^1]", "[^2]: Fees are before tax.", "m^2^", "CO~2~",
		"[the costs](#costs)", "![Passengers by quarter](media/image1.png)", "-   counts at twelve junctions", "1.  [הכינו")
}

func TestNotesThatWordCannotHoldKeepTheirWords(t *testing.T) {
	var d ft.Draft
	d.Say("", ft.Span("a"), ft.Mark("a"), ft.Span(" again"), ft.Mark("a"))
	d.Note("a", ft.Span("outer", schema.Link, "https://example.org/"), ft.Mark("b"), d.Chart(ft.Props(schema.PictureWidth, "100")))
	d.Note("b", ft.Span("inner"), ft.Mark("a"), ft.Mark("b"))
	data, lost := Write(d.Page(schema.About{}), "")
	parts := unpack(t, data)
	ft.WantAll(t, strings.Join(lost, ","), "footnotes of footnotes")
	ft.WantAll(t, parts["word/footnotes.xml"], "outer", "inner", `cx="1270000"`)
	ft.WantAll(t, parts["word/document.xml"], "NOTEREF _RefNote1", `w:name="_RefNote1"`)
	if n := strings.Count(parts["word/document.xml"]+parts["word/footnotes.xml"], "<w:footnoteReference"); n != 1 {
		t.Errorf("%d marks", n)
	}
}

func TestALinkFindsALongHeading(t *testing.T) {
	anchor := strings.Repeat("été-", 20) + "fin"
	data, _ := Write(ft.Page("# "+strings.Repeat("été ", 20)+"fin\n\n[go](#"+strings.ReplaceAll(anchor, "é", "%C3%A9")+")"), "")
	ft.WantAll(t, unpack(t, data)["word/document.xml"], `w:name="`+bookmarkOf(anchor)+`"`, `w:anchor="`+bookmarkOf(anchor)+`"`)
}

func reviewed() *blocks.Page {
	var d ft.Draft
	d.Say("", ft.Span("Pay ", blocks.Commented, "0"), ft.Span("ten", blocks.Deleted, "1", blocks.Commented, "0"), ft.Span("six", blocks.Inserted, "1"),
		ft.Span(" now", blocks.Formatted, "2"), ft.Mark("n"))
	d.AddFormatted(blocks.Container{}, ft.Props(), []blocks.Span{ft.Span("Split")}, ft.Props(blocks.Inserted, "1"))
	d.AddFormatted(blocks.Container{}, ft.Props(), []blocks.Span{ft.Span("here")}, ft.Props(blocks.Formatted, "2"))
	table, _ := d.Table(blocks.Container{}, false)
	for _, props := range [][]string{{blocks.Commented, "4"}, {blocks.Inserted, "1"}} {
		table.Row()
		table.Cell("", func(in blocks.Container) {
			d.AddFormatted(in, ft.Props(), []blocks.Span{ft.Span("cell-"+props[1], props...)}, ft.Props(props...))
		})
	}
	d.Note("n", ft.Span("Old", blocks.Deleted, "1", blocks.Commented, "0 5"), ft.Span("New", blocks.Inserted, "1"))
	ann := func(text string) blocks.Message { return blocks.Message{Author: `Ann "A"`, Time: 1e9, Text: text} }
	return d.Page(schema.About{},
		blocks.Remark{Message: ann("<b>Why?</b>\nSay."), Replies: []blocks.Message{ann("Because")}, Resolved: true},
		blocks.Remark{Message: ann("")},
		blocks.Remark{Message: ann(""), Formats: map[string]string{schema.Bold: schema.On, schema.Align: schema.Centre, schema.List: schema.Number}},
		blocks.Remark{Message: ann("Adrift")}, blocks.Remark{Message: ann("In a cell")}, blocks.Remark{Message: ann("In a note")})
}

func TestReview(t *testing.T) {
	data, _ := Write(reviewed(), "")
	parts := unpack(t, data)
	ft.WantAll(t, parts["word/document.xml"], `<w:b/><w:bCs/><w:rPrChange`, `<w:jc w:val="center"/><w:pPrChange`, `<w:cantSplit/><w:ins `)
	ft.WantAll(t, parts["word/commentsExtended.xml"], `w15:paraId="00000004" w15:paraIdParent="00000003" w15:done="1"`)
	for id := 2; id < 7; id++ { // after the footnote's
		for _, tag := range []string{"RangeStart", "RangeEnd", "Reference"} {
			if n := strings.Count(parts["word/document.xml"]+parts["word/footnotes.xml"], fmt.Sprintf(`<w:comment%s w:id="%d"`, tag, id)); n != 1 {
				t.Errorf("comment %d has %d of %s", id, n, tag)
			}
		}
	}
	read := func(how string) string {
		return ft.Pandoc(t, "docx", string(data), "--to=html", "--track-changes="+how)
	}
	ft.WantAll(t, read("accept"), "Pay six <strong>now</strong>", "<p>Split</p>", "cell-1", "<p>New<")
	ft.WantAll(t, read("reject"), "Pay ten", "Split here", "<p>Old<")
	ft.WantAll(t, read("all"), "&lt;b&gt;Why?&lt;/b&gt;", "Because", "Adrift", "In a cell", "In a note", "2001-09-09T01:46:40Z")
}

func TestAnInsertedCellAmongEmptyOnesIsNoInsertedRow(t *testing.T) {
	var d ft.Draft
	table, _ := d.Table(blocks.Container{}, false)
	table.Row()
	table.Cell("", func(blocks.Container) {})
	table.Cell("", func(in blocks.Container) {
		d.AddFormatted(in, ft.Props(), []blocks.Span{ft.Span("new", blocks.Inserted, "0")}, ft.Props(blocks.Inserted, "0"))
	})
	data, _ := Write(d.Page(schema.About{}, blocks.Remark{}), "")
	body := unpack(t, data)["word/document.xml"]
	if !strings.Contains(body, "<w:cantSplit/></w:trPr>") || strings.Count(body, "<w:cellIns ") != 1 {
		t.Error(body)
	}
}

func TestLibreOfficeReadsTheReview(t *testing.T) {
	if _, err := exec.LookPath("soffice"); err != nil {
		t.Skip("LibreOffice is not installed")
	}
	folder := t.TempDir()
	data, _ := Write(reviewed(), "")
	if err := os.WriteFile(filepath.Join(folder, "a.docx"), data, 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation=file:///"+strings.TrimPrefix(filepath.ToSlash(folder), "/")+"/profile",
		"--headless", "--convert-to", "fodt", "a.docx")
	cmd.Dir = folder
	said, _ := cmd.CombinedOutput()
	read, err := os.ReadFile(filepath.Join(folder, "a.fodt"))
	if err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	ft.WantAll(t, string(read), "Because", "In a cell", "In a note", `resolved="true"`, "<text:insertion>", "<text:deletion>", "<text:format-change>")
}

func BenchmarkWrite(b *testing.B) {
	for _, megabytes := range []int{1, 8} {
		b.Run(fmt.Sprintf("%dMB", megabytes), func(b *testing.B) {
			page := ft.Page(strings.Repeat(ft.Sample+"\n", megabytes<<20/len(ft.Sample)))
			b.SetBytes(int64(megabytes << 20))
			b.ReportAllocs()
			for b.Loop() {
				Write(page, "")
			}
		})
	}
}

func TestNoTableHasMoreColumnsThanWordAllows(t *testing.T) {
	data, lost := Write(ft.Page(strings.Repeat("|a", 64)+"|last|\n"+strings.Repeat("|-", 65)+"|\n"), "")
	body := unpack(t, data)["word/document.xml"]
	if cells, words := strings.Count(body, "<w:tc>"), strings.Count(body, ">a<"); cells != 63 || words != 64 {
		t.Errorf("%d words in %d cells", words, cells)
	}
	ft.WantAll(t, body+strings.Join(lost, ","), ">last<", "columns past")
}
