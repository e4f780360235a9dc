package fromdocx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strings"
)

// An archive is the zip of parts. After its first error, it reads no more.
type archive struct {
	files    map[string]*zip.File // by their names in lower case
	unpacked uint64               // a part counts each time that it is read
	elements int
	err      error
}

// A part is a file of the archive, with its relationships.
type part struct {
	name      string
	relations []relation
	byID      map[string]relation
}

// A relation's target is the name of a part or, if it is external, an address.
type relation struct {
	kind, target string
	external     bool
}

func openArchive(data []byte) (*archive, error) {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		// Both kinds are compound files, which name their streams in UTF-16.
		if bytes.Contains(data, []byte(strings.Join(strings.Split("EncryptedPackage", ""), "\x00"))) {
			return nil, ErrEncrypted
		}
		return nil, ErrOldFormat
	}
	zipped, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	switch {
	case zipped == nil && !bytes.HasPrefix(data, []byte("PK")):
		return nil, ErrNotWord
	case zipped == nil:
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	case len(zipped.File) > MaxParts:
		return nil, pastLimit(MaxParts, "parts")
	}
	a, size := &archive{files: map[string]*zip.File{}}, uint64(0)
	for _, f := range zipped.File {
		if f.Flags&1 != 0 {
			return nil, ErrEncrypted
		}
		size += min(f.UncompressedSize64, MaxUnpacked+1) // package zip fails a part that is longer than it claims
		a.files[fileKey(f.Name)] = f
	}
	if size > MaxUnpacked {
		return nil, pastLimit(MaxUnpacked>>20, "MiB when unpacked")
	}
	return a, nil
}

func fileKey(name string) string {
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (a *archive) fail(err error) {
	if a.err == nil {
		a.err = err
	}
}

func (a *archive) damaged(name string, err error) {
	a.fail(fmt.Errorf("%w: %q: %w", ErrDamaged, name, err))
}

// open returns nil for a part that is missing.
func (a *archive) open(name string) io.ReadCloser {
	f := a.files[fileKey(name)]
	if f == nil || name == "" || a.err != nil {
		return nil
	}
	a.unpacked += f.UncompressedSize64
	if a.unpacked > MaxUnpacked {
		a.fail(pastLimit(MaxUnpacked>>20, "MiB when unpacked"))
		return nil
	}
	content, err := f.Open()
	if err != nil {
		a.damaged(name, err)
		return nil
	}
	return content
}

// bytes returns at most limit bytes of a part, and nil for one that is missing or damaged.
func (a *archive) bytes(name string, limit int64) []byte {
	content := a.open(name)
	if content == nil {
		return nil
	}
	defer content.Close()
	data, err := io.ReadAll(io.LimitReader(content, limit))
	if err != nil {
		return nil
	}
	return data
}

// part reads the relationships of a part. The name "" gives those of the whole file.
func (a *archive) part(name string) *part {
	p := &part{name: name, byID: map[string]relation{}}
	folder, base := path.Split(name)
	for _, n := range a.tree(folder + "_rels/" + base + ".rels").all("Relationship") {
		to := relation{path.Base(n.attr("Type")), n.attr("Target"), n.attr("TargetMode") == "External"}
		if !to.external && to.kind != "hyperlink" && !strings.HasPrefix(to.target, "/") {
			to.target = path.Join(folder, to.target)
		}
		p.relations, p.byID[n.attr("Id")] = append(p.relations, to), to
	}
	return p
}

// target returns the name of the first related part that is of one of some kinds, or "".
func (p *part) target(kinds ...string) string {
	for _, to := range p.relations {
		if !to.external && slices.Contains(kinds, to.kind) {
			return to.target
		}
	}
	return ""
}

func (a *archive) related(p *part, kinds ...string) *node { return a.tree(p.target(kinds...)) }

func (a *archive) mainPart(root *part) *part {
	const usual = "word/document.xml"
	name := root.target("officeDocument")
	switch {
	case a.files[fileKey(name)] != nil && name != "":
	case a.files[usual] != nil:
		name = usual
	case name == "":
		a.fail(ErrNotWord)
	default:
		a.fail(fmt.Errorf("%w: its text is missing", ErrDamaged))
	}
	return a.part(name)
}
