package fromdocx

import (
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

type notes struct {
	all    []*note
	byID   map[noteID]*note
	byName map[string]*note // by the bookmarks that start just before their marks
	marked []*note          // in the order of their first marks
}

type noteID struct{ kind, id string }

type note struct {
	content      *node
	part         *part
	id           string // Quire's, once it has a mark
	markedInNote bool
}

func (r *reader) readNotes(main *part) {
	r.notes.byID, r.notes.byName = map[noteID]*note{}, map[string]*note{}
	for _, kind := range [...]string{"footnote", "endnote"} {
		name := main.target(kind + "s")
		if name == "" {
			continue
		}
		p, root := r.file.part(name), r.file.tree(name)
		for _, n := range root.all(kind) {
			if role := n.attr("type"); role == "" || role == "normal" { // the others are separators
				found := &note{content: n, part: p}
				r.notes.all, r.notes.byID[noteID{kind, n.attr("id")}] = append(r.notes.all, found), found
			}
		}
		for _, mark := range root.all(kind + "Reference") {
			if found := r.notes.byID[noteID{kind, mark.attr("id")}]; found != nil {
				found.markedInNote = true
			}
		}
	}
}

func (r *reader) noteMark(mark *node, c context) {
	kind := strings.TrimSuffix(mark.name, "Reference")
	n := r.notes.byID[noteID{kind, mark.attr("id")}]
	if n == nil {
		r.lost.Add("the marks of notes that are missing from the file")
		return
	}
	if kind == "endnote" {
		r.lost.Add("endnotes (they became footnotes)")
	}
	if n.id == "" {
		r.notes.marked = append(r.notes.marked, n)
		n.id = "n" + strconv.Itoa(len(r.notes.marked))
	}
	for _, name := range r.line.bookmarks {
		r.notes.byName[name] = n
	}
	r.line.bookmarks = nil
	r.emit(blocks.Object(schema.NoteMark, n.id, piece.Props{}), c)
}

func (r *reader) addNotes() {
	for _, n := range r.notes.all {
		if n.id == "" && !n.markedInNote && n.content.words() != "" {
			r.lost.Add("notes that have no mark (their words are at the end)")
			r.aside(n.part, n.content, context{})
		}
	}
	for i := 0; i < len(r.notes.marked); i++ { // a note may have the mark of another
		n := r.notes.marked[i]
		r.out.AddNote(n.id, func(in blocks.Container) { r.aside(n.part, n.content, context{in: in}) })
	}
}
