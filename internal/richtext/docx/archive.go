package docx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/flate"
	"io"
	"path"
	"slices"
	"strconv"
	"time"
)

// The names that Office Open XML gives its parts.
const (
	officeSchemas  = "http://schemas.openxmlformats.org/officeDocument/2006/"
	packageSchemas = "http://schemas.openxmlformats.org/package/2006/"
	drawingSchemas = "http://schemas.openxmlformats.org/drawingml/2006/"
	relationTypes  = officeSchemas + "relationships"
	wordTypes      = "application/vnd.openxmlformats-officedocument.wordprocessingml."
	namespaces     = `xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="` + relationTypes +
		`" xmlns:wp="` + drawingSchemas + `wordprocessingDrawing" xmlns:a="` + drawingSchemas + `main" xmlns:pic="` + drawingSchemas + `picture"`
)

// A part is a file of XML in the archive.
type part struct {
	name, contentType string
	relation          string // the kind of the relation that leads to it
	write             func()
}

func wordPart(name string, write func()) part {
	return part{"word/" + name + ".xml", wordTypes + name + "+xml", relationTypes + "/" + name, write}
}

// A relation leads from a part to another, or to an address.
type relation struct {
	kind, target string // escaped
	external     bool
}

// An archive is a zip file in memory, so writing to it cannot fail.
type archive struct {
	out  *bufio.Writer // of the open part
	zip  *zip.Writer
	data bytes.Buffer

	relations   []relation // of the open part
	relationIDs map[relation]string
}

func newArchive() *archive {
	a := &archive{out: bufio.NewWriterSize(nil, 32<<10), relationIDs: map[relation]string{}}
	a.zip = zip.NewWriter(&a.data)
	// The default level would take most of the time, and this XML packs well at any.
	packer, _ := flate.NewWriter(nil, flate.BestSpeed)
	a.zip.RegisterCompressor(zip.Deflate, func(to io.Writer) (io.WriteCloser, error) {
		packer.Reset(to)
		return packer, nil
	})
	return a
}

func (a *archive) put(pieces ...string) {
	for _, s := range pieces {
		_, _ = a.out.WriteString(s)
	}
}

// relate returns the id of a relation of the open part.
func (a *archive) relate(r relation) string {
	if a.relationIDs[r] == "" {
		a.relations = append(a.relations, r)
		a.relationIDs[r] = "rId" + strconv.Itoa(len(a.relations))
	}
	return a.relationIDs[r]
}

// pack writes the parts that the package leads to, and then those that the document does.
func (a *archive) pack(top, inner []part) {
	all := slices.Concat(top, inner)
	a.xml("[Content_Types].xml", func() {
		a.put(`<Types xmlns="`, packageSchemas, `content-types"><Default Extension="xml" ContentType="application/xml"/>`,
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`)
		for _, format := range []string{"png", "jpeg", "gif"} {
			a.put(`<Default Extension="`, format, `" ContentType="image/`, format, `"/>`)
		}
		for _, p := range all {
			a.put(`<Override PartName="/`, p.name, `" ContentType="`, p.contentType, `"/>`)
		}
		a.put(`</Types>`)
	})
	for _, p := range top {
		a.relate(relation{kind: p.relation, target: p.name})
	}
	a.endRelations("")
	for _, p := range all {
		a.xml(p.name, p.write)
		a.endRelations(p.name)
	}
}

func (a *archive) endRelations(of string) {
	if len(a.relations) == 0 {
		return
	}
	folder, name := path.Split(of)
	a.xml(folder+"_rels/"+name+".rels", func() {
		a.put(`<Relationships xmlns="`, packageSchemas, `relationships">`)
		for _, r := range a.relations {
			a.put(`<Relationship Id="`, a.relationIDs[r], `" Type="`, r.kind, `" Target="`, r.target, `"`)
			if r.external {
				a.put(` TargetMode="External"`)
			}
			a.put(`/>`)
		}
		a.put(`</Relationships>`)
	})
	a.relations, a.relationIDs = nil, map[relation]string{}
}

// create starts a file. Its date is fixed, so that the same document always gives the same bytes.
func (a *archive) create(name string) io.Writer {
	file, _ := a.zip.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
	return file
}

func (a *archive) xml(name string, write func()) {
	a.out.Reset(a.create(name))
	a.put(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n")
	write()
	a.out.Flush()
}

func (a *archive) store(name string, data []byte) { _, _ = a.create(name).Write(data) }

func (a *archive) close() []byte {
	a.zip.Close()
	return a.data.Bytes()
}
