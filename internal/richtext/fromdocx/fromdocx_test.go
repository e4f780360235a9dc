package fromdocx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"maps"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/schema"
)

// parts has the content of a file's parts, by the kinds of their relationships.
type parts map[string]string

func zipOf(files parts) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range files {
		f, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = f.Write([]byte(content))
	}
	archive.Close()
	return out.Bytes()
}

// fileOf returns a Word file whose parts have unusual names. The id of each relationship is its kind.
func fileOf(body string, others parts) []byte {
	files := parts{"doc/main.xml": "<w:document><w:body>" + body + "</w:body></w:document>"}
	inRoot := `<Relationship Type="x/officeDocument" Target="/doc/main.xml"/>`
	inMain := `<Relationship Id="web" Type="x/hyperlink" Target="https://example.org/" TargetMode="External"/>`
	for kind, content := range others {
		relationship := fmt.Sprintf(`<Relationship Id="%s" Type="x/%[1]s" Target="../parts/%[1]s"/>`, kind)
		files["parts/"+kind] = "<root>" + content + "</root>"
		if kind == "image" {
			files["parts/"+kind] = content
		}
		if strings.HasSuffix(kind, "properties") {
			inRoot += strings.Replace(relationship, "../", "", 1)
		} else {
			inMain += relationship
		}
	}
	files["_rels/.rels"], files["doc/_rels/main.xml.rels"] = "<r>"+inRoot+"</r>", "<r>"+inMain+"</r>"
	return zipOf(files)
}

func read(t *testing.T, data []byte) Result {
	t.Helper()
	result, err := Read(data)
	if err != nil {
		t.Fatal(err)
	}
	formattest.CheckDocument(t, result.Document)
	return result
}

func run(text string) string         { return "<r><t>" + text + "</t></r>" }
func para(pPr, inner string) string  { return "<p><pPr>" + pPr + "</pPr>" + inner + "</p>" }
func plain(text string) string       { return para("", run(text)) }
func styled(id, text string) string  { return para(`<pStyle val="`+id+`"/>`, run(text)) }
func cell(tcPr, inner string) string { return "<tc><tcPr>" + tcPr + "</tcPr>" + inner + "</tc>" }
func fieldMark(kind string) string   { return `<r><fldChar fldCharType="` + kind + `"/></r>` }

func fieldStart(instruction string) string {
	return fieldMark("begin") + "<r><instrText>" + instruction + "</instrText></r>" + fieldMark("separate")
}

func listed(id, level int, inner string) string {
	return para(fmt.Sprintf(`<numPr><ilvl val="%d"/><numId val="%d"/></numPr>`, level, id), inner)
}

func commonParts() parts {
	var dot bytes.Buffer
	_ = png.Encode(&dot, image.NewGray(image.Rect(0, 0, 4, 4)))
	return parts{
		"image": dot.String(),
		"styles": `<style type="paragraph" styleId="berschrift1"><name val="heading 1"/></style>
<style type="paragraph" styleId="K"><name val="Kapitel"/><basedOn val="berschrift1"/><pPr><numPr><numId val="4"/></numPr></pPr></style>
<style type="paragraph" styleId="O"><name val="Abschnitt"/><pPr><outlineLvl val="1"/></pPr></style>
<style type="paragraph" styleId="N"><name val="Notiz"/><basedOn val="N"/><pPr><jc val="right"/></pPr><rPr><b/></rPr></style>
<style type="paragraph" styleId="L"><name val="List Number"/><pPr><numPr><numId val="1"/></numPr></pPr></style>
<style type="character" styleId="C"><name val="Loud"/><rPr><i/><color val="C62828"/></rPr></style>`,
		"numbering": `<abstractNum abstractNumId="1"><lvl ilvl="0"><start val="1"/><numFmt val="decimal"/><lvlText val="%1."/></lvl>
<lvl ilvl="1"><numFmt val="bullet"/><lvlText val="o"/></lvl></abstractNum>
<abstractNum abstractNumId="3"><lvl ilvl="0"><numFmt val="bullet"/><lvlText val="☒"/></lvl></abstractNum>
<abstractNum abstractNumId="4"><lvl ilvl="0"><numFmt val="upperRoman"/><lvlText val="Part %1"/></lvl></abstractNum>
<num numId="1"><abstractNumId val="1"/></num><num numId="3"><abstractNumId val="3"/></num><num numId="4"><abstractNumId val="4"/></num>
<num numId="2"><abstractNumId val="1"/><lvlOverride ilvl="0"><startOverride val="7"/></lvlOverride></num>`,
	}
}

type example struct {
	name, body string
	parts      parts
	want, lost string
}

func textExamples() []example {
	return []example{
		{"styles", styled("berschrift1", "a") + styled("O", "b") + para(`<pStyle val="N"/>`, run("c")+`<r><rPr><b val="0"/><i val="0"/></rPr><t>d</t></r>`), nil,
			"{style=heading1}a\n{style=heading2}b\n{style=Notiz}c{bold=off|d}", ""},
		{"numbered heading", styled("K", "a") + styled("K", "b"), nil, "{style=heading1}Part I a\n{style=heading1}Part II b", "numbers of headings"},
		{"formats", para(`<jc val="both"/><ind start="72pt"/>`, `<r><rPr><rStyle val="C"/><highlight val="yellow"/><vertAlign val="subscript"/></rPr><t>a</t></r>`), nil,
			"{align=justify indent=2}{colour=red highlight=yellow italic=on script=sub|a}", ""},
		{"lists", styled("L", "a") + listed(1, 1, "<r><t>b</t><br/><t>c</t></r>") + plain("d") + listed(1, 0, run("e")) + listed(2, 0, run("f")), nil,
			"{list=number}a\n{indent=1 list=bullet}b\n{break=on indent=2}c\nd\n{list=number start=2}e\n{group=2 list=number start=7}f", ""},
		{"tasks", listed(3, 0, run("a")) + para("", "<sdt><sdtPr><checkbox/></sdtPr><sdtContent>"+run("☐")+"</sdtContent></sdt>"+run(" b")), nil,
			"{list=bullet task=done}a\n{list=bullet task=todo}b", ""},
		{"links", para("", `<hyperlink r:id="web">`+run("a")+"</hyperlink>"+fieldStart(`HYPERLINK \l "_x"`)+run("b")+fieldMark("end")) +
			para(`<pStyle val="O"/>`, `<bookmarkStart name="_x"/>`+run("Last part")), nil,
			"{link=https://example.org/|a}{link=#last-part|b}\n{style=heading2}Last part", ""},
		{"contents", para("", fieldStart(`TOC \o "1-3"`)+run("a")+fieldStart("PAGEREF x")+run("1")+fieldMark("end")) + plain("b") + para("", fieldMark("end")) + plain("c"), nil,
			"{field=contents|}\nc", ""},
		{"unclosed contents", para("", fieldStart("TOC")) + styled("O", "a") + plain("b"), nil, "{field=contents|}\n{style=heading2}a\nb", ""},
		{"unclosed contents and no heading", para("", fieldStart("TOC")) + plain("a"), nil, "{field=contents|}\na", ""},
		{"fields", para("", `<fldSimple instr="DATE">`+run("May")+`</fldSimple><r><sym font="Symbol" char="F061"/><br type="page"/></r>`), nil,
			"Mayα{field=page-break|}", "fields"},
		{"one page break said twice", para("", `<r><br type="page"/></r>`) + para("<pageBreakBefore/>", run("a")) + para("<pageBreakBefore/>", run("b")), nil,
			"{field=page-break|}\na\n{field=page-break|}\nb", ""},
		{"a line of no kind", para("", `<r><rPr><u color="000000"/></rPr><t>a</t></r><r><rPr><u val="wave"/></rPr><t>b</t></r>`), nil, "a{underline=on|b}", ""},
		{"fonts of symbols", para("", run("5 ")+`<r><rPr><rFonts ascii="Symbol"/></rPr><t>m&#xF0B1;é</t><tab/></r><r><rPr><rFonts ascii="Wingdings"/></rPr><t>J</t></r>`), nil,
			"5 μ±é\t☺", "fonts"},
		{"white words", para("", `<r><rPr><color val="FFFFFF"/></rPr><t>a</t></r><r><rPr><color val="FFFFFF"/><shd fill="000080"/></rPr><t>b</t></r>`), nil,
			"a{colour=#ffffff highlight=#000080|b}", "pale"},
		{"words in markers", listed(4, 0, run("a")), parts{"numbering": `<abstractNum><lvl><lvlText val="Step %1:"/></lvl></abstractNum><num numId="4"/>`},
			"{list=number}a", "words in the markers"},
		{"right to left", para(`<bidi/><jc val="left"/>`, run("א")), nil, "{align=right}א", ""},
		{"rule", para(`<pBdr><bottom val="single"/></pBdr>`, ""), nil, "{style=markdown}___", ""},
		{"equation", para("", "<oMath><f><num>"+run("a+b")+"</num><den>"+run("c")+"</den></f></oMath>"), nil, "(a+b)/c", "equations"},
		{"page number", plain("a"), parts{"footer": para("", fieldStart("PAGE")+run("1")+fieldMark("end"))}, "a", ""},
		{"header", plain("a"), parts{"header": plain("Draft")}, "a\nDraft", "headers and footers"},
	}
}

func objectExamples() []example {
	box := "<txbxContent>" + plain("b") + "</txbxContent>"
	return []example{
		{"merged", "<tbl><tr><trPr><tblHeader/></trPr>" + cell(`<gridSpan val="2"/>`, plain("a")) + "</tr><tr><sdt><sdtContent>" + cell("", plain("b")) + "</sdtContent></sdt></tr></tbl>", nil,
			"{cell=t1.1.11 header=on}a\n{cell=t1.1.12 header=on}\n{cell=t1.2.11}b\n{cell=t1.2.12}", "merged cells"},
		{"nested", "<tbl><tr>" + cell("", "<tbl><tr>"+cell("", plain("a"))+cell("", plain("b"))+"</tr></tbl>") + "</tr></tbl>", nil,
			"{cell=t1.1.11}a\n{cell=t1.1.11}b", "tables inside"},
		{"endnote", para("", `<r><endnoteReference id="5"/></r>`), parts{"endnotes": `<endnote id="5">` + para("", "<r><endnoteRef/></r>"+run(" a")) + "</endnote>"},
			"{note=n1|}\n{note=n1}a", "endnotes"},
		{"second mark", para("", `<bookmarkStart name="x"/><r><footnoteReference id="1"/></r>`+fieldStart(`NOTEREF x \f`)+run("1")+fieldMark("end")),
			parts{"footnotes": `<footnote id="1">` + plain("a") + "</footnote>"}, "{note=n1|}{note=n1|}\n{note=n1}a", ""},
		{"pictures", para("", `<r><drawing><inline><extent cx="1270000"/><docPr descr="dot"/><g><blip r:embed="image"/></g></inline></drawing>`+
			`<pict><shape alt="old" style="width:1in"><imagedata r:id="image"/></shape></pict></r>`), nil,
			"{picture=… picture.text=dot picture.width=100|}{picture=… picture.text=old picture.width=72|}", ""},
		{"linked picture", para("", `<r><drawing><inline><docPr descr="far"/><blip r:link="web"/></inline></drawing></r>`), nil, "far", "linked"},
		{"text box", para("", `<r><AlternateContent><Choice Requires="wps"><drawing>`+box+"</drawing></Choice><Fallback><pict>"+box+"</pict></Fallback></AlternateContent></r>"+run("a")), nil,
			"a\nb", "text boxes"},
		{"changes", para(`<rPr><ins author="A"/></rPr>`, `<ins author="A">`+run("a")+`<del author="B"><r><delText>b</delText></r></del></ins>`) +
			para("", `<moveFrom author="B">`+run("c")+"</moveFrom>"), nil,
			"{inserted=0|a}{deleted=1 inserted=0|b}¶inserted=0\n{deleted=2|c}", ""},
		{"deleted row", `<tbl><tr><trPr><del author="A"/></trPr>` + cell("", plain("a")) + cell("", "") + "</tr></tbl>", nil,
			"{cell=t1.1.11}{deleted=0|a}¶deleted=0\n{cell=t1.1.12}¶deleted=0", ""},
		{"empty row from LibreOffice", `<tbl><tr><trPr><del author="A"/></trPr>` + cell("", plain("\u200d")) + "</tr></tbl>", nil, "{cell=t1.1.11}¶deleted=0", ""},
		{"comments on no words", para("", `<r><commentReference id="1"/></r>`+run("abe\u0301")+`<commentRangeStart id="2"/><commentRangeEnd id="2"/>`),
			parts{"comments": `<comment id="1"/><comment id="2"/><comment id="3"/>`}, "{commented=0|a}b{commented=1 2|e\u0301}", ""},
	}
}

func TestExamples(t *testing.T) {
	for _, e := range append(textExamples(), objectExamples()...) {
		t.Run(e.name, func(t *testing.T) {
			others := commonParts()
			maps.Copy(others, e.parts)
			result := read(t, fileOf(e.body, others))
			if got := formattest.Outline(result.Document); got != e.want {
				t.Errorf("got:\n%s\nwant:\n%s", got, e.want)
			}
			if lost := strings.Join(result.Lost, "; "); !strings.Contains(lost, e.lost) || e.lost == "" && lost != "" {
				t.Errorf("lost %q, want %q", lost, e.lost)
			}
		})
	}
}

func TestRemarks(t *testing.T) {
	d := read(t, fileOf(para(`<jc val="center"/><pPrChange author="D"><pPr/></pPrChange>`,
		`<commentRangeStart id="1"/><commentRangeStart id="2"/><r><rPr><b/><rPrChange author="C"><rPr><i/></rPr></rPrChange></rPr><t>a</t></r>`+
			`<commentRangeEnd id="1"/><commentRangeEnd id="2"/>`), parts{
		"comments": `<comment id="2" author="B"><p paraId="B1">` + run("Yes") + `</p></comment>` +
			`<comment id="1" author="A" date="1970-01-01T00:01:00Z">` + plain("Sure?") + `<p paraId="A1">` + run("Quite?") + "</p></comment>",
		"commentsExtended": `<commentEx paraId="A1" done="1"/><commentEx paraId="B1" paraIdParent="A1"/>`,
	})).Document
	want := []blocks.Remark{
		{Message: blocks.Message{Author: "A", Time: 60, Text: "Sure?\nQuite?"}, Replies: []blocks.Message{{Author: "B", Text: "Yes"}}, Resolved: true},
		{Message: blocks.Message{Author: "C"}, Formats: map[string]string{schema.Bold: schema.On, schema.Italic: ""}},
		{Message: blocks.Message{Author: "D"}, Formats: map[string]string{schema.Align: schema.Centre}},
	}
	if got := formattest.Outline(d); got != "{italic=on commented=0 formatted=1|a}¶formatted=2" || !reflect.DeepEqual(d.Remarks, want) {
		t.Errorf("got %s with %+v", got, d.Remarks)
	}
}

func TestAboutAndStyles(t *testing.T) {
	others := commonParts()
	others["core-properties"] = "<title>Tides</title><creator>Ann</creator><language>fr</language>"
	others["custom-properties"] = `<property name="QuireVersion"><lpwstr>abc</lpwstr></property>`
	result := read(t, fileOf(styled("N", "a")+`<sectPr><pgSz w="612pt" h="792pt"/></sectPr>`, others))
	if want := (schema.About{Title: "Tides", Author: "Ann", Language: "fr", Paper: "Letter"}); result.Document.About != want || result.Version != "abc" {
		t.Errorf("got %+v and version %q", result.Document.About, result.Version)
	}
	if got := schema.Definition(result.Document.Styles.Style("Notiz")); got != "bold=on para.align=right" {
		t.Errorf("the style is %q", got)
	}
}

func TestAFileOfOursThatLibreOfficeSavedGainsNoFormats(t *testing.T) {
	const left = `<pPr><jc val="left"/></pPr>`
	d := read(t, fileOf(para(`<jc val="left"/>`, run("a")), parts{"styles": `<style type="character" styleId="VerbatimChar"/>` +
		`<style type="paragraph" default="1" styleId="Normal">` + left + `</style>` +
		`<style type="paragraph" styleId="SourceCode">` + left + `<rPr><rFonts ascii="Consolas"/></rPr></style>`})).Document
	if got := formattest.Outline(d); got != "a" || d.Styles != (schema.Sheet{}) {
		t.Errorf("got %s, in %v", got, d.Styles.Definitions())
	}
}

func TestAStyleForADarkBandStaysLegible(t *testing.T) {
	d := read(t, fileOf(styled("B", "a"), parts{"styles": `<style type="paragraph" styleId="B"><name val="Band"/>` +
		`<pPr><shd fill="000080"/></pPr><rPr><b/><color val="FFFFFF"/></rPr></style>`})).Document
	if got := schema.Definition(d.Styles.Style("Band")); got != "bold=on" {
		t.Errorf("the style is %q", got)
	}
}

func TestAnEmbeddedTextMayBeInUTF16(t *testing.T) {
	for _, text := range []string{"\xff\xfe\xe9\x00\n\x00b\x00", "\ufeffé\nb"} {
		d := read(t, zipOf(parts{
			"word/document.xml":            `<document><body><altChunk id="a"/></body></document>`,
			"word/_rels/document.xml.rels": `<r><Relationship Id="a" Target="a.txt"/></r>`, "word/a.txt": text,
		})).Document
		if got := formattest.Outline(d); got != "é\nb" {
			t.Errorf("%q became %q", text, got)
		}
	}
}

// With a search of all for each, these would take minutes.
func TestCountlessPropertiesAreReadInTime(t *testing.T) {
	const n = 200_000
	for _, body := range []string{
		para("", "<r><rPr>"+strings.Repeat(`<shd/>`, n)+strings.Repeat(`<highlight/>`, n)+"</rPr><t>a</t></r>"),
		para("", "<ins"+strings.Repeat(` a=""`, n)+">"+strings.Repeat("<t>a</t>", n)+"</ins>"),
	} {
		if d := read(t, fileOf(body, nil)).Document; !strings.HasPrefix(d.Blocks[0].Text(), "a") {
			t.Errorf("the words are lost")
		}
	}
}

func TestRefusals(t *testing.T) {
	compound, stream := "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ""
	for _, unit := range utf16.Encode([]rune("EncryptedPackage")) {
		stream += string([]byte{byte(unit), 0})
	}
	many := parts{}
	for i := range MaxParts + 1 {
		many[fmt.Sprint(i)] = ""
	}
	var huge bytes.Buffer
	archive := zip.NewWriter(&huge)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "a", Method: zip.Deflate, UncompressedSize64: MaxUnpacked + 1})
	archive.Close()
	whole := fileOf(plain("word"), nil)
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"empty":       {nil, ErrNotWord},
		"other zip":   {zipOf(parts{"a": "b"}), ErrNotWord},
		"old":         {[]byte(compound), ErrOldFormat},
		"encrypted":   {[]byte(compound + stream), ErrEncrypted},
		"cut short":   {whole[:len(whole)/2], ErrDamaged},
		"wrong sum":   {bytes.Replace(whole, []byte(">word<"), []byte(">ward<"), 1), ErrDamaged},
		"open tag":    {fileOf("<p>", nil), ErrDamaged},
		"deep":        {fileOf(strings.Repeat("<sdt>", MaxNesting), nil), ErrLimit},
		"deep fields": {fileOf(para("", strings.Repeat(fieldMark("begin"), MaxNesting+2)), nil), ErrLimit},
		"long tag":    {fileOf(`<p a="`+strings.Repeat("a", MaxToken+1<<16)+`"/>`, nil), ErrLimit},
		"many parts":  {zipOf(many), ErrLimit},
		"huge":        {huge.Bytes(), ErrLimit},
	} {
		if _, err := Read(c.data); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// FuzzRead changes the XML, since a change to a whole file would only break its checksums. The body is also tried as a file.
func FuzzRead(f *testing.F) {
	common := commonParts()
	for _, e := range append(textExamples(), objectExamples()...) {
		f.Add(e.body, common["styles"]+common["numbering"]+e.parts["comments"]+e.parts["endnotes"])
	}
	f.Add(string(fileOf(plain("a"), nil)), "")
	f.Fuzz(func(t *testing.T, body, other string) {
		others := parts{"styles": other, "numbering": other, "comments": other, "endnotes": other, "image": common["image"]}
		for _, data := range [][]byte{fileOf(body, others), []byte(body)} {
			if result, err := Read(data); err == nil {
				formattest.CheckDocument(t, result.Document)
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	section := styled("O", "Tides") + para("", run(strings.Repeat("Some words. ", 20))+"<r><rPr><b/></rPr><t>bold</t></r>") + listed(1, 0, run("item")) +
		"<tbl><tr>" + cell("", plain("Dover")) + cell("", para("", `<ins author="A">`+run("6.7")+"</ins>")) + "</tr></tbl>"
	for _, sections := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(sections), func(b *testing.B) {
			data := fileOf(strings.Repeat(section, sections), commonParts())
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
