// Package fromhtml reads an HTML page as blocks. It keeps no state between calls, does no I/O,
// and follows no address.
//
// Scripts, style sheets and comments never become text, though a sheet's simple rules give formats.
// An element that is unknown is read through, so that its words are kept.
package fromhtml

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// The limits. A page past any of them is refused.
const (
	MaxBytes      = 128 << 20 // of the page; and of the text and properties made from it
	MaxTags       = 4_000_000
	MaxTree       = 1 << 30 // bytes of memory that parsing may take
	MaxNesting    = 512     // this is the parser's own
	MaxParagraphs = 2_000_000
)

// The errors of Read. Each is wrapped, or returned as it is.
var (
	ErrNotHTML = errors.New("it is not an HTML page")
	ErrLimit   = errors.New("the page is past a limit")
)

func pastLimit(limit int, of string) error {
	return fmt.Errorf("%w: it can have at most %d %s", ErrLimit, limit, of)
}

type reader struct {
	out     blocks.Builder
	lost    blocks.Losses
	about   schema.About
	rules   map[string]declarations // by their selectors
	sheet   schema.Sheet
	styles  map[string]piece.Props // the looks of those in use
	notes   notes
	targets map[string]int // the block that each id is in
	own     bool           // Quire wrote the page
	made    int            // bytes of text and properties
	line    line
}

// Read reads a page, and names what the document does not have.
func Read(data []byte) (blocks.Document, blocks.Losses, error) {
	root, err := parse(data)
	if err != nil {
		return blocks.Document{}, nil, err
	}
	r := &reader{rules: map[string]declarations{}, styles: map[string]piece.Props{}, targets: map[string]int{}}
	r.readHead(root)
	r.notes.find(root)
	r.own = r.rules["p"]["white-space"] == "pre-wrap" && r.rules["h1.title"] != nil
	r.contents(root, context{})
	r.addNotes()
	if err := r.pastLimit(); err != nil {
		return blocks.Document{}, nil, err
	}
	d := r.out.Document()
	d.About = r.about
	foreign.SetStyles(&d, r.sheet)
	foreign.LinkHeadings(&d, r.targets, &r.lost)
	return d, r.lost, nil
}

func (r *reader) pastLimit() error {
	if r.out.Len() > MaxParagraphs {
		return pastLimit(MaxParagraphs, "paragraphs")
	} else if r.made > MaxBytes {
		return pastLimit(MaxBytes>>20, "MiB of formatted text")
	}
	return nil
}

// NamesEncoding reports whether a page says that it is in an encoding other than Unicode's.
func NamesEncoding(data []byte) bool {
	const head = 1024 // where browsers look
	_, name, _ := charset.DetermineEncoding(data, "")
	return !strings.HasPrefix(name, "utf-") && bytes.Contains(bytes.ToLower(data[:min(len(data), head)]), []byte("charset"))
}

func parse(data []byte) (*html.Node, error) {
	if len(data) > MaxBytes {
		return nil, pastLimit(MaxBytes>>20, "MiB")
	} else if bytes.Count(data, []byte("<")) > MaxTags {
		return nil, pastLimit(MaxTags, "tags")
	}
	// Text in another encoding is seldom valid UTF-8, and a page's own claim is often out of date.
	if encoding, name, _ := charset.DetermineEncoding(data, ""); !utf8.Valid(data) || name == "iso-2022-jp" {
		decoded, err := encoding.NewDecoder().Bytes(data)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrNotHTML, err)
		}
		data = bytes.ToValidUTF8(decoded, []byte("\ufffd"))
	}
	if bytes.IndexByte(data[:min(len(data), 512)], 0) >= 0 {
		return nil, ErrNotHTML
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	root, err := html.ParseWithOptions(newMeter(data, MaxTree), html.ParseOptionEnableScripting(false))
	if errors.Is(err, ErrLimit) {
		return nil, err
	} else if err != nil { // in memory, it fails for nothing else
		return nil, pastLimit(MaxNesting, "levels of nesting")
	}
	return root, nil
}

func (r *reader) readHead(root *html.Node) {
	for n := range root.Descendants() {
		switch {
		case n.Type != html.ElementNode || n.Namespace != "":
		case n.Data == "html" || n.Data == "body":
			r.about.Language = cmp.Or(r.about.Language, oneLine(attr(n, "lang")), oneLine(attr(n, "xml:lang")))
		case n.Data == "title":
			r.about.Title = cmp.Or(r.about.Title, oneLine(textOf(n)))
		case n.Data == "meta" && strings.EqualFold(attr(n, "name"), "author"):
			r.about.Author = strings.TrimPrefix(r.about.Author+", "+oneLine(attr(n, "content")), ", ")
		case n.Data == "style" && attr(n, "media") != "print":
			r.readRules(textOf(n))
		}
	}
}
