package fromhtml

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// notes knows which links are the marks of footnotes, and which elements hold their words.
type notes struct {
	all       []*note
	byNode    map[*html.Node]*note
	byMark    map[*html.Node]*note
	backLinks map[*html.Node]bool // the links that marks point at
	marked    []*note             // in the order of their first marks
}

type note struct {
	node *html.Node
	id   string // Quire's, once a mark has been read
}

func isNotesSection(n *html.Node) bool {
	return attr(n, "role") == "doc-endnotes" || hasClass(n, "footnotes") || hasAttr(n, "data-footnotes") ||
		strings.Contains(attr(n, "style"), "note-list")
}

func isMark(a *html.Node) bool {
	for _, prefix := range [...]string{"#_ftn", "#_edn", "#ftnt", "#sdfootnote", "#sdendnote"} { // of Word, Google Docs and LibreOffice
		if rest, found := strings.CutPrefix(attr(a, "href"), prefix); found && strings.Trim(strings.TrimSuffix(rest, "sym"), "0123456789") == "" {
			return true
		}
	}
	return attr(a, "role") == "doc-noteref" || attr(a, "epub:type") == "noteref" || hasAttr(a, "data-footnote-ref") ||
		hasClass(a, "footnote-ref", "footnoteRef") || isTag(a.Parent, "sup") && hasClass(a.Parent, "footnote-ref")
}

func (s *notes) isBackLink(a *html.Node) bool {
	isMarked := attr(a, "role") == "doc-backlink" || hasAttr(a, "data-footnote-backref") || hasClass(a, "footnote-back", "footnote-backref", "reversefootnote")
	return isMarked || s.backLinks[a]
}

func (s *notes) find(root *html.Node) {
	s.byNode, s.byMark, s.backLinks = map[*html.Node]*note{}, map[*html.Node]*note{}, map[*html.Node]bool{}
	byID := map[string]*html.Node{}
	var marks []*html.Node
	for n := range root.Descendants() {
		byID[attr(n, "id")] = n
		if isTag(n, "a") {
			byID[attr(n, "name")] = n
			if isMark(n) {
				marks = append(marks, n)
			}
		}
	}
	for _, mark := range marks {
		escaped, _ := strings.CutPrefix(attr(mark, "href"), "#")
		id, _ := url.PathUnescape(escaped)
		target := cmp.Or(byID[escaped], byID[id], byID["user-content-"+id]) // GitHub adds that to ids alone
		if id == "" || target == nil || contains(holderOf(target), mark) {
			continue
		}
		holder := holderOf(target)
		if s.byNode[holder] == nil {
			s.byNode[holder] = &note{node: holder}
			s.all = append(s.all, s.byNode[holder])
		}
		if _, known := s.backLinks[target]; !known {
			s.backLinks[target] = holder != target && isLabel(target)
		}
		s.byMark[mark] = s.byNode[holder]
	}
}

// isLabel reports whether an anchor only numbers its note. One that is closed as in XML holds the note's words too.
func isLabel(a *html.Node) bool {
	return hasAttr(a, "href") || !strings.ContainsFunc(textOf(a), unicode.IsLetter)
}

// holderOf returns the element with all of a note's words, given the one that its mark points at.
func holderOf(target *html.Node) *html.Node {
	if !isTag(target, "a") {
		return target
	}
	holder := target
	for holder.Parent != nil && !isBlockTag(holder.Data) {
		holder = holder.Parent
	}
	if outer := holder.Parent; isTag(outer, "div") && (attr(outer, "id") != "" && !isNotesSection(outer) || len(outer.Attr) == 0) {
		for before := holder.PrevSibling; before != nil; before = before.PrevSibling {
			if before.Type == html.ElementNode {
				return holder
			}
		}
		return outer
	}
	return holder
}

func contains(outer, inner *html.Node) bool {
	for n := range inner.Ancestors() {
		if n == outer {
			return true
		}
	}
	return outer == inner
}

// precedesNote reports whether the next element is a note.
func (s *notes) precedesNote(n *html.Node) bool {
	next := n.NextSibling
	for next != nil && next.Type != html.ElementNode {
		next = next.NextSibling
	}
	return s.byNode[next] != nil
}

// noteMark adds the mark that a link is, and reports false if it is none.
func (r *reader) noteMark(a *html.Node, c context) bool {
	n := r.notes.byMark[a]
	if n == nil {
		return false
	}
	if n.id == "" {
		r.notes.marked = append(r.notes.marked, n)
		n.id = "n" + strconv.Itoa(len(r.notes.marked))
	}
	c.formats = c.formats.With(schema.Script, "") // a mark is raised by itself
	r.emit(blocks.Object(schema.NoteMark, n.id, piece.Props{}), c)
	return true
}

func (r *reader) addNotes() {
	added := 0
	addMarked := func() {
		for ; added < len(r.notes.marked); added++ { // a note may have the mark of another
			n := r.notes.marked[added]
			r.out.AddNote(n.id, func(in blocks.Container) {
				r.line.startsNote = true
				r.contents(n.node, context{in: in, inPlace: true})
			})
		}
	}
	addMarked()
	for _, n := range r.notes.all {
		if n.id == "" {
			r.lost.Add("notes that have no mark (their words are at the end)")
			r.contents(n.node, context{})
			addMarked()
		}
	}
}
