// Package markdown reads Markdown as blocks, and writes blocks as Markdown. It keeps
// no state between calls, and does no I/O.
//
// Reading loses no text: what the model cannot express is kept as source (see
// schema.SourceStyle and schema.Source). It takes time in proportion to the size
// of the input; parser.go and budget.go have the limits that ensure this.
// Writing copies kept source unchanged, and names what Markdown cannot hold.
package markdown

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Read returns the blocks of a Markdown source.
func Read(source []byte) blocks.Document { return read(newParser(), string(source)) }

// read is Read with a given parser. Making a parser costs more than reading a short source.
func read(p parser.Parser, source string) blocks.Document {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(source, "\ufeff"))
	front, body := cutFrontMatter(source)
	r := reader{source: []byte(body), linked: map[string]bool{}}
	root := p.Parse(text.NewReader(r.source))
	d := r.document(front, root)
	// A link definition is not needed once its links hold the address, unless kept
	// source uses it too. That is known only after a first pass.
	r.unneeded = r.unneededLabels(d)
	if len(r.unneeded) > 0 {
		d = r.document(front, root)
	}
	return d
}

// A reader turns goldmark's tree into blocks.
type reader struct {
	source   []byte
	out      blocks.Builder
	budget   budget
	linked   map[string]bool // the labels that links refer to
	unneeded map[string]bool // the labels whose definitions are left out
}

// A container is the quotations and lists around a block.
type container struct {
	blocks.Container
	margin int // the columns of source that the lists' markers take
}

func (r *reader) document(front string, root ast.Node) blocks.Document {
	r.out, r.budget = blocks.Builder{}, budgetFor(len(r.source))
	if front != "" {
		r.out.AddSource(blocks.Container{}, front)
	}
	r.children(root, container{})
	return r.out.Document()
}

// children adds the blocks inside parent. A block that the model cannot express is
// kept as source. If that fails too, children reports false, and the caller must
// keep all of parent as source.
func (r *reader) children(parent ast.Node, in container) bool {
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		before := r.out.Checkpoint()
		if r.block(n, in) {
			continue
		}
		source, ok := sourceOf(n, r.source, in)
		if !ok {
			return false
		}
		r.out.Rollback(before)
		r.out.AddSource(in.Container, source)
	}
	return true
}

// block adds a block, or reports false if the model cannot express it.
func (r *reader) block(n ast.Node, in container) bool {
	switch n := n.(type) {
	case *ast.Paragraph, *ast.TextBlock:
		return !n.HasChildren() || r.paragraph(n, in, "")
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
		lines := string(n.Lines().Value(r.source))
		if n.HasClosure() {
			lines += string(n.ClosureLine.Value(r.source))
		}
		r.out.AddSource(in.Container, strings.TrimSuffix(lines, "\n"))
	case *ast.ThematicBreak:
		if in == (container{}) {
			return false // the caller keeps it as it is spelled
		}
		r.out.AddSource(in.Container, "___") // unlike *** and ---, this cannot be read as list markers or an underline
	case *ast.LinkReferenceDefinition:
		if !r.unneeded[util.ToLinkReference(n.Label)] {
			label := strings.Join(strings.Fields(string(n.Label)), " ")
			r.out.AddSource(in.Container, "["+label+"]: "+linkTarget(unescape(n.Destination), unescape(n.Title)))
		}
	default:
		return false
	}
	return true
}

func (r *reader) paragraph(n ast.Node, in container, style string) bool {
	if isOverLimit(n) || !r.budget.spend(copiedBytes(n)) {
		return false
	}
	inline := inlineReader{source: r.source, linked: r.linked}
	inline.children(n, piece.Props{})
	for _, s := range inline.spans {
		// The model has no line break in a heading, and no newline inside raw HTML.
		if strings.Contains(s.Text, "\n") && (s.Text != blocks.LineBreak || style != "") {
			return false
		}
	}
	r.out.AddParagraph(in.Container, style, inline.spans)
	return true
}

func (r *reader) code(n ast.Node, in container, language string) bool {
	if !r.budget.spend(len(language) * n.Lines().Len()) {
		return false
	}
	r.out.AddCode(in.Container, language, strings.TrimSuffix(string(n.Lines().Value(r.source)), "\n"))
	return true
}

func (r *reader) quotation(n ast.Node, in container) bool {
	quotation, ok := r.out.Quotation(in.Container)
	before := r.out.Len()
	return ok && r.children(n, container{quotation, in.margin}) && r.out.Len() > before // the model has no empty quotation
}

func (r *reader) list(n *ast.List, in container) bool {
	list, ok := r.out.List(in.Container, blocks.List{Numbered: n.IsOrdered(), Start: n.Start, Loose: !n.IsTight})
	if !ok {
		return false
	}
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		inside := container{list, in.margin}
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
	var kept strings.Builder
	for _, b := range d.Blocks {
		if b.Style == schema.SourceStyle {
			kept.WriteString(b.Text() + "\n")
		}
	}
	mentions := map[string]int{}
	_, afterBracket, _ := strings.Cut(kept.String(), "[")
	for label := range labelsIn(afterBracket) {
		mentions[label]++
	}
	unneeded := map[string]bool{}
	for label := range r.linked {
		if mentions[label] == 1 { // only its definition
			unneeded[label] = true
		}
	}
	return unneeded
}
