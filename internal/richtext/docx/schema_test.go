package docx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"io"
	"path"
	"slices"
	"strings"
	"testing"
)

type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element  `xml:",any"`
}

// order returns the children that an element may have, in the schema's order, or nil if that is not checked.
func order(parent string) []string {
	return strings.Fields(map[string]string{
		"pPr":      "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs bidi spacing ind contextualSpacing jc outlineLvl rPr pPrChange",
		"rPr":      "ins del rStyle rFonts b bCs i iCs strike color sz szCs u shd vertAlign rtl cs lang rPrChange",
		"tblPr":    "tblStyle bidiVisual tblW tblBorders tblLayout tblCellMar tblLook",
		"trPr":     "cantSplit tblHeader ins del",
		"tcPr":     "tcW shd cellIns cellDel",
		"sectPr":   "footerReference pgSz pgMar bidi",
		"style":    "name basedOn next qFormat pPr rPr tblPr tblStylePr",
		"lvl":      "start numFmt lvlText lvlJc pPr rPr",
		"settings": "footnotePr compat",
	}[parent])
}

// unpack returns a file's parts. It checks the order of their elements, and that their relations lead somewhere.
func unpack(t *testing.T, data []byte) map[string]string {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	parts := map[string]string{}
	for _, file := range archive.File {
		r, _ := file.Open()
		all, _ := io.ReadAll(r)
		parts[file.Name] = string(all)
	}
	for name, text := range parts {
		var root element
		if strings.HasPrefix(name, "word/media/") {
			continue
		} else if err := xml.Unmarshal([]byte(text), &root); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		check(t, parts, name, root)
	}
	return parts
}

func check(t *testing.T, parts map[string]string, name string, e element) {
	allowed, last := order(e.XMLName.Local), -1
	for _, child := range e.Children {
		at := slices.Index(allowed, child.XMLName.Local)
		if len(allowed) > 0 && at <= last {
			t.Errorf("%s: %s is out of place in %s", name, child.XMLName.Local, e.XMLName.Local)
		}
		last = at
		check(t, parts, name, child)
	}
	if e.XMLName.Local == "tc" && e.Children[len(e.Children)-1].XMLName.Local != "p" {
		t.Errorf("%s: a cell does not end in a paragraph", name)
	}
	for _, a := range e.Attributes {
		if a.Name.Space == relationTypes && !strings.Contains(parts["word/_rels/"+path.Base(name)+".rels"], `Id="`+a.Value+`"`) {
			t.Errorf("%s has no relation %s", name, a.Value)
		}
		if a.Name.Local == "Target" && len(e.Attributes) == 3 && parts[path.Join(path.Dir(name), "..", a.Value)] == "" {
			t.Errorf("%s leads to %s, which is missing", name, a.Value)
		}
	}
}
