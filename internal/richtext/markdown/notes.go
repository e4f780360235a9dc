package markdown

import (
	"bytes"
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// notePrefix and a footnote's label make its id, so that the label survives for the way back.
const notePrefix = "^"

// noteLabels holds the first definition of each footnote, by its label in normal form.
type noteLabels map[string]*gfm.Footnote

// A noteParser leaves each definition where it stands. goldmark's would move them
// all to one list, and drop those that have no mark.
type noteParser struct {
	parser.BlockParser
	labels noteLabels
}

func (p noteParser) Close(n ast.Node, _ text.Reader, _ parser.Context) {
	note, ok := n.(*gfm.Footnote)
	if !ok {
		return
	}
	if key := util.ToLinkReference(note.Ref); p.labels[key] == nil {
		p.labels[key] = note
		if isTopLevel(note) {
			note.Index = topLevelNote
		}
	}
}

// A noteMark is the mark of a footnote that has a definition.
type noteMark struct {
	gfm.FootnoteLink
	label []byte
}

// A markParser finds those. goldmark's searches all the definitions for each.
type markParser struct{ labels noteLabels }

func (markParser) Trigger() []byte { return []byte("![") }

func (p markParser) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	line, at := block.PeekLine()
	rest, found := bytes.CutPrefix(bytes.TrimPrefix(line, []byte("!")), []byte("[^"))
	if !found {
		return nil
	}
	end := bytes.IndexAny(rest, "[]")
	if end < 0 || rest[end] != ']' || p.labels[util.ToLinkReference(rest[:end])] == nil {
		return nil
	}
	if line[0] == '!' { // it ends a sentence, and starts no image
		block.Advance(1)
		return ast.NewTextSegment(at.WithStop(at.Start + 1))
	}
	block.Advance(len("[^]") + end)
	return &noteMark{label: rest[:end]}
}

// noteOf returns the definition of a label, or nil if it stays source.
func (r *inlineReader) noteOf(label []byte) *gfm.Footnote {
	key := util.ToLinkReference(label)
	if note := r.notes[key]; note != nil && note.Index == topLevelNote && !r.keptNotes[key] {
		return note
	}
	return nil
}

// topLevelNote is the Index of a definition that is inside no other block. The stream has
// taken it out of the tree by the time that a later mark asks.
const topLevelNote = 0

func (r *inlineReader) noteMark(n *noteMark, props piece.Props) {
	note := r.noteOf(n.label)
	if note == nil {
		r.keepSource("[^"+string(n.label)+"]", props)
		return
	}
	r.marks = append(r.marks, util.ToLinkReference(n.label))
	r.spans = append(r.spans, blocks.Object(schema.NoteMark, notePrefix+string(note.Ref), props))
}

// addNotes adds the footnotes in the order of their marks. It puts in keptNotes those that
// have no mark, or that the model cannot express, since their words would be lost.
func (r *reader) addNotes() {
	added := map[string]bool{}
	for i := 0; i < len(r.marks); i++ { // a note may have the mark of another
		key := r.marks[i]
		if _, tried := added[key]; tried {
			continue
		}
		note, marks := r.notes[key], len(r.marks)
		r.out.AddNote(notePrefix+string(note.Ref), func(in blocks.Container) {
			added[key] = r.children(note, container{Container: in, inNote: true})
		})
		if !added[key] {
			r.marks = r.marks[:marks]
		}
	}
	for key, note := range r.notes {
		if !added[key] && note.Index == topLevelNote {
			r.keptNotes[key] = true
		}
	}
}

// lastOffsetIn returns where the last text inside a block ends.
func lastOffsetIn(n ast.Node) (end int) {
	if n.Type() == ast.TypeInline {
		return 0
	}
	if lines := n.Lines(); lines.Len() > 0 {
		return lines.At(lines.Len() - 1).Stop
	}
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		end = max(end, lastOffsetIn(child))
	}
	return end
}

// notes writes the definitions of the footnotes whose marks have been written.
func (w *writer) notes(r *reducer) {
	for i := 0; i < len(r.noteOrder.ids); i++ { // a note may have the mark of another
		id := r.noteOrder.ids[i]
		inner := writer{syntax: w.syntax, lost: w.lost, out: &bytes.Buffer{}}
		paragraphs := r.reduce(r.notes[id])
		inner.blocks(paragraphs)
		w.startDefinition(r.noteOrder.labels[id])
		prefix := " "
		if first := paragraphs[0]; len(first.Spans) == 0 || first.IsVerbatim() || first.Effective.ListKind() != "" {
			prefix = "    " // its further lines must line up with its first
			w.out.WriteByte('\n')
		}
		for line := range strings.Lines(inner.out.String()) {
			w.line(prefix, strings.TrimSuffix(line, "\n"))
			prefix = "    "
		}
	}
	for id, note := range r.notes {
		for _, b := range note {
			if r.noteOrder.labels[id] == "" && len(b.Spans) > 0 {
				w.lost.Add(blocks.LostNotes)
			}
		}
	}
}
