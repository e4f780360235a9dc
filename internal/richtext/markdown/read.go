// Package markdown reads Markdown as blocks, and writes blocks as Markdown. It keeps
// no state between calls, and does no I/O.
//
// Reading loses no text: what the model cannot express is kept as source (see
// schema.SourceStyle and schema.Source). It takes time in proportion to the size
// of the input; parser.go and budget.go have the limits that ensure this.
// Writing copies kept source unchanged, and names what Markdown cannot hold.
package markdown

import (
	"bytes"
	"maps"
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Read returns the blocks of a Markdown source.
func Read(source []byte) blocks.Document {
	source = bytes.TrimPrefix(source, []byte("\ufeff"))
	if bytes.IndexByte(source, '\r') >= 0 {
		source = bytes.ReplaceAll(bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	var front string
	if bytes.HasPrefix(source, []byte("---")) || bytes.HasPrefix(source, []byte("+++")) {
		front, _ = cutFrontMatter(string(source))
		front = strings.Clone(front)
	}
	// Which definitions must stay as source is known only at the end. The first pass
	// guesses, and is right unless one is unused, or kept source uses it, or it precedes its links.
	first := newReader(source[len(front):])
	d := first.document(front)
	unneeded := first.unneededLabels(d)
	if len(first.keptNotes) == 0 && maps.Equal(unneeded, first.omitted) {
		return d
	}
	second := newReader(first.source)
	second.keptNotes, second.unneeded = first.keptNotes, unneeded
	return second.document(front)
}

// A reader turns goldmark's tree into blocks.
type reader struct {
	inlineReader
	out blocks.Builder

	unneeded map[string]bool // the labels of links whose definitions are left out; nil in the first pass
	omitted  map[string]bool // those that were left out
	defined  map[string]bool // all that have a definition
}

func newReader(source []byte) *reader {
	r := &reader{omitted: map[string]bool{}, defined: map[string]bool{}}
	r.inlineReader = newInlineReader(source, new(budgetFor(len(source))))
	r.pictures = &pictureReader{out: &r.out, read: map[*byte]string{}}
	return r
}

// A container is the quotations and lists around a block.
type container struct {
	blocks.Container
	margin int // the columns of source that the lists' markers take
	inNote bool
}

func (r *reader) document(front string) blocks.Document {
	if front != "" {
		r.out.AddSource(blocks.Container{}, front)
	}
	s := newSyntax()
	r.notes = s.notes
	s.each(r.source, func(n ast.Node) { r.child(n, container{}) })
	r.addNotes()
	d := r.out.Document()
	d.About = aboutIn(front)
	return d
}

// children adds the blocks inside parent. A block that the model cannot express is
// kept as source. If that fails too, children reports false, and the caller must
// keep all of parent as source.
func (r *reader) children(parent ast.Node, in container) bool {
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		if !r.child(n, in) {
			return false
		}
	}
	return true
}

func (r *reader) child(n ast.Node, in container) bool {
	before, marks := r.out.Checkpoint(), len(r.marks)
	if r.block(n, in) {
		return true
	}
	source, ok := sourceOf(n, r.source, in)
	if ok {
		r.out.Rollback(before)
		r.marks = r.marks[:marks]
		r.out.AddSource(in.Container, source)
	}
	return ok
}

// block adds a block, or reports false if the model cannot express it.
func (r *reader) block(n ast.Node, in container) bool {
	switch n := n.(type) {
	case *ast.Paragraph, *ast.TextBlock:
		if !isDisplayMath(n, r.source) {
			return !n.HasChildren() || r.paragraph(n, in, "")
		}
		r.out.AddSource(in.Container, linesOf(n, r.source))
	case *gfm.Table:
		return r.table(n, in)
	case *gfm.Footnote:
		return r.noteOf(n.Ref) == n // addNotes adds it
	case *ast.Heading:
		return r.paragraph(n, in, schema.Heading(n.Level))
	case *ast.Blockquote:
		return r.quotation(n, in)
	case *ast.List:
		return r.list(n, in)
	case *ast.CodeBlock:
		return r.code(n, in, "")
	case *ast.FencedCodeBlock:
		if n.Info == nil {
			return r.code(n, in, "")
		}
		return r.code(n, in, unescape(n.Info.Value(r.source)))
	case *ast.HTMLBlock:
		r.html(n, in)
	case *ast.ThematicBreak:
		if in == (container{}) {
			return false // the caller keeps it as it is spelled
		}
		r.out.AddSource(in.Container, "___") // unlike *** and ---, this cannot be read as list markers or an underline
	case *ast.LinkReferenceDefinition:
		r.definition(n, in)
	default:
		return false
	}
	return true
}

func (r *reader) html(n *ast.HTMLBlock, in container) {
	lines := string(n.Lines().Value(r.source))
	if n.HasClosure() {
		lines += string(n.ClosureLine.Value(r.source))
	}
	if strings.TrimSpace(lines) == pageBreakSource {
		r.out.AddParagraph(in.Container, "", []blocks.Span{blocks.Object(schema.Field, schema.PageBreak, piece.Props{})})
	} else {
		r.out.AddSource(in.Container, strings.TrimSuffix(lines, "\n"))
	}
}

// definition keeps a link's definition, unless its links hold the address and nothing else needs it.
func (r *reader) definition(n *ast.LinkReferenceDefinition, in container) {
	key := util.ToLinkReference(n.Label)
	repeated := r.defined[key]
	r.defined[key] = true
	if !repeated && (r.unneeded[key] || r.unneeded == nil && r.linked[key]) {
		r.omitted[key] = true
		return
	}
	label := strings.Join(strings.Fields(string(n.Label)), " ")
	r.out.AddSource(in.Container, "["+label+"]: "+linkTarget(unescape(n.Destination), unescape(n.Title)))
}

func (r *reader) paragraph(n ast.Node, in container, style string) bool {
	spans, ok := r.read(n)
	for _, s := range spans {
		// The model has no line break in a heading, and no newline inside raw HTML.
		ok = ok && (!strings.Contains(s.Text, "\n") || s.Text == blocks.LineBreak && style == "")
	}
	if !ok {
		return false
	}
	if box, isTask := n.FirstChild().(*gfm.TaskCheckBox); isTask && style == "" {
		r.out.MakeTask(box.IsChecked)
		spans = spans[1:]
	}
	r.out.AddParagraph(in.Container, style, spans)
	return true
}

func (r *reader) code(n ast.Node, in container, language string) bool {
	if !r.budget.spend(len(language) * n.Lines().Len()) {
		return false
	}
	r.out.AddCode(in.Container, language, linesOf(n, r.source))
	return true
}

func (r *reader) quotation(n ast.Node, in container) bool {
	quotation, ok := r.out.Quotation(in.Container)
	before := r.out.Len()
	return ok && r.children(n, container{quotation, in.margin, in.inNote}) && r.out.Len() > before // the model has no empty quotation
}

func (r *reader) list(n *ast.List, in container) bool {
	list, ok := r.out.List(in.Container, blocks.List{Numbered: n.IsOrdered(), Start: n.Start, Loose: !n.IsTight})
	if !ok {
		return false
	}
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		inside := container{list, in.margin, in.inNote}
		if item, ok := child.(*ast.ListItem); ok {
			inside.margin += item.Offset
		}
		r.out.StartItem(list)
		if !r.children(child, inside) {
			return false
		}
		r.out.EndItem(list)
	}
	return true
}

// unneededLabels returns the labels that links use and kept source does not.
func (r *reader) unneededLabels(d blocks.Document) map[string]bool {
	unneeded := map[string]bool{}
	if len(r.linked) == 0 {
		return unneeded
	}
	var kept strings.Builder
	for _, b := range d.Blocks {
		if b.Style == schema.SourceStyle {
			kept.WriteString(b.Text() + "\n")
		}
	}
	for key := range r.keptNotes {
		from := r.notes[key].Pos()
		kept.Write(r.source[from:max(from, lastOffsetIn(r.notes[key]))])
	}
	mentions := map[string]int{}
	_, afterBracket, _ := strings.Cut(kept.String(), "[")
	for label := range labelsIn(afterBracket) {
		mentions[label]++
	}
	for label := range r.linked {
		if mentions[label] == 0 || mentions[label] == 1 && !r.omitted[label] { // the one is its definition
			unneeded[label] = true
		}
	}
	return unneeded
}
