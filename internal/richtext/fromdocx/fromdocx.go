// Package fromdocx reads a Word file, transitional or strict, as blocks. It keeps no state between
// calls, does no I/O, and follows no address.
//
// The body is streamed: only one of its paragraphs or tables is in memory as XML at a time. Elements
// are known by their local names, and one that is unknown is read through, so that its words are
// kept. Whatever the model cannot hold is named in [Result.Lost].
package fromdocx

import (
	"errors"
	"fmt"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
)

// The limits. A file past any of them is refused.
const (
	MaxUnpacked   = 512 << 20 // bytes of all parts; and of the text and properties made from them
	MaxToken      = 16 << 20  // bytes of one tag, or of the text between two
	MaxParts      = 10_000
	MaxNesting    = 256       // of elements, and of fields
	MaxElements   = 4_000_000 // in memory at once: those of one paragraph or table, and of the parts other than the body
	MaxParagraphs = 2_000_000
)

// The errors of Read. Each is wrapped, or returned as it is.
var (
	ErrNotWord   = errors.New("it is not a Word file")
	ErrDamaged   = errors.New("the Word file is damaged")
	ErrEncrypted = errors.New("the Word file is encrypted; save a copy without a password")
	ErrOldFormat = errors.New("it is an old .doc file; save it as .docx in Word or LibreOffice")
	ErrLimit     = errors.New("the Word file is past a limit")
)

func pastLimit(limit int, of string) error {
	return fmt.Errorf("%w: it can have at most %d %s", ErrLimit, limit, of)
}

// A Result is what a Word file holds.
type Result struct {
	Document blocks.Document
	Lost     blocks.Losses
	Version  string // the custom property QuireVersion, which an export writes
	Editor   string // who saved it last
	Flat     bool   // it does not say which comments are replies
}

type reader struct {
	file      *archive
	out       blocks.Builder
	lost      blocks.Losses
	styles    *styles
	numbering *numbering
	review    review
	notes     notes

	showsResults bool // of all fields; see errOpenField

	story     story
	line      line
	bookmarks map[string]int // the block that each is in
	pictures  map[string]loadedPicture
	section   *node // the last, whose page is the document's
	made      int   // bytes of text and properties
	onNewPage bool  // the paragraph before ended in a page break
}

// A story is the state of one flow of text: the body, a note, a header or a text box.
type story struct {
	part   *part
	fields []field
	lists  openLists
}

// Read reads a .docx file.
func Read(data []byte) (Result, error) {
	result, err := readWith(data, false)
	if errors.Is(err, errOpenField) {
		return readWith(data, true)
	}
	return result, err
}

// errOpenField says that a field which hides its result was never closed, and so took the rest of the body with it.
var errOpenField = errors.New("a field is not closed")

func readWith(data []byte, showsResults bool) (Result, error) {
	file, err := openArchive(data)
	if err != nil {
		return Result{}, err
	}
	root := file.part("")
	main := file.mainPart(root)
	if file.err != nil {
		return Result{}, file.err
	}
	r := &reader{file: file, showsResults: showsResults, story: story{part: main}, bookmarks: map[string]int{}, pictures: map[string]loadedPicture{}}
	r.styles = readStyles(file.related(main, "styles"), &r.lost)
	r.numbering = readNumbering(file.related(main, "numbering"))
	threads := file.related(main, "commentsExtended")
	r.review.readComments(file.related(main, "comments"), threads, &r.lost)
	r.readNotes(main)
	file.streamBody(main.name, func(n *node) { r.block(n, context{}) })
	if shown, _ := r.fieldState(); !shown && file.err == nil {
		return Result{}, errOpenField
	}
	r.review.closeAll()
	r.addHeadersAndFooters(main)
	r.addNotes()

	d := r.out.Document()
	d.About = r.about(root)
	r.review.finish(&d)
	foreign.SetStyles(&d, r.styles.sheet)
	foreign.LinkHeadings(&d, r.bookmarks, &r.lost)
	if main.target("vbaProject") != "" {
		r.lost.Add("macros")
	}
	version := customProperty(file.related(root, "custom-properties", "customProperties"), "QuireVersion")
	if file.err != nil {
		return Result{}, file.err
	}
	return Result{d, r.lost, version, strings.TrimSpace(file.related(root, "core-properties").child("lastModifiedBy").content()), threads == nil}, nil
}

// block reads an element that stands among paragraphs.
func (r *reader) block(n *node, c context) {
	if r.failed() {
		return
	}
	switch n.name {
	case "p":
		r.paragraph(n, c)
	case "tbl":
		r.table(n, c)
	case "sectPr":
		r.section = n
	case "altChunk":
		r.embeddedFile(n, c)
	case "r", "hyperlink", "oMath", "oMathPara", "fldSimple":
		r.paragraph(&node{children: []*node{n}}, c)
	default:
		if !r.marker(n) && !n.isProperties() {
			r.blocks(n, c.under(n))
		}
	}
}

func (r *reader) blocks(parent *node, c context) {
	for _, n := range parent.children {
		r.block(n, c)
	}
}

// aside reads a story of its own, such as a note, and then goes back to the present one.
func (r *reader) aside(p *part, n *node, c context) {
	outer := r.story
	r.story = story{part: p}
	r.blocks(n, c)
	r.story = outer
}

// failed reports whether reading must stop.
func (r *reader) failed() bool {
	if r.out.Len() > MaxParagraphs {
		r.file.fail(pastLimit(MaxParagraphs, "paragraphs"))
	} else if r.made > MaxUnpacked {
		r.file.fail(pastLimit(MaxUnpacked>>20, "MiB of formatted text"))
	}
	return r.file.err != nil
}
