package markdown

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// An inlineReader turns a block's contents into spans. A hard line break
// becomes a blocks.LineBreak.
type inlineReader struct {
	source []byte
	linked map[string]bool // collects the labels that links refer to
	spans  []blocks.Span
}

func (r *inlineReader) add(text string, props piece.Props) {
	r.spans = append(r.spans, blocks.Span{Text: text, Props: props})
}

// keepSource adds a span that stays Markdown source.
func (r *inlineReader) keepSource(source string, props piece.Props) {
	r.add(source, props.With(schema.Source, schema.On))
}

func (r *inlineReader) children(parent ast.Node, props piece.Props) {
	tags := r.pairTags(parent, props)
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		if change, ok := tags[n]; ok {
			props = props.With(change.key, change.value)
		} else {
			r.node(n, props)
		}
	}
}

// pairTags finds the pairs of HTML tags among a node's children that mean a
// property, such as <u> and </u>. It returns the change that each tag makes.
func (r *inlineReader) pairTags(parent ast.Node, props piece.Props) map[ast.Node]mark {
	changes, open := map[ast.Node]mark{}, map[string]ast.Node{}
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		raw, ok := n.(*ast.RawHTML)
		if !ok {
			continue
		}
		tag := string(raw.Segments.Value(r.source))
		for _, key := range markKeys() {
			name, _ := syntaxOf(key)
			if name == "" || props.Get(key) != "" {
				continue
			}
			if tag == "<"+name+">" && open[key] == nil {
				open[key] = n
			} else if tag == "</"+name+">" && open[key] != nil && open[key] != n.PreviousSibling() {
				changes[open[key]], changes[n] = mark{key: key, value: onValue(key)}, mark{key: key}
				delete(open, key)
			}
		}
	}
	return changes
}

func (r *inlineReader) node(n ast.Node, props piece.Props) {
	switch n := n.(type) {
	case *ast.Text:
		r.text(n, props)
	case *ast.CodeSpan:
		r.add(plainText(n, r.source), props.With(schema.Code, schema.On))
	case *ast.Emphasis:
		if n.Level == 2 {
			r.emphasis(n, schema.Bold, props)
		} else {
			r.emphasis(n, schema.Italic, props)
		}
	case *gfm.Strikethrough:
		r.emphasis(n, schema.Strike, props)
	case *ast.Link:
		r.link(n, props)
	case *ast.AutoLink:
		address := string(n.URL(r.source))
		if n.AutoLinkType == ast.AutoLinkEmail {
			address = "mailto:" + address
		}
		r.add(string(n.Label(r.source)), props.With(schema.Link, address))
	case *ast.Image:
		r.recordLabel(n.Reference)
		r.keepSource("!["+escape(plainText(n, r.source))+"]("+linkTarget(unescape(n.Destination), unescape(n.Title))+")", props)
	case *ast.RawHTML:
		r.keepSource(string(n.Segments.Value(r.source)), props)
	case *gfm.TaskCheckBox:
		if n.IsChecked {
			r.keepSource("[x] ", props)
		} else {
			r.keepSource("[ ] ", props)
		}
	}
}

func (r *inlineReader) text(n *ast.Text, props piece.Props) {
	for i, part := range strings.Split(unescape(n.Value(r.source)), "\n") {
		if i > 0 {
			r.keepSource("&#10;", props)
		}
		r.add(part, props)
	}
	if n.HardLineBreak() {
		r.add(blocks.LineBreak, props)
	} else if n.SoftLineBreak() {
		r.add(" ", props)
	}
}

func (r *inlineReader) emphasis(n ast.Node, key string, props piece.Props) {
	if props.Get(key) == "" {
		r.children(n, props.With(key, schema.On))
		return
	}
	// A property cannot be on twice, so the inner emphasis is kept as tags.
	tag, _ := syntaxOf(key)
	r.keepSource("<"+tag+">", props)
	r.children(n, props)
	r.keepSource("</"+tag+">", props)
}

func (r *inlineReader) link(n *ast.Link, props piece.Props) {
	r.recordLabel(n.Reference)
	address, title := unescape(n.Destination), unescape(n.Title)
	if address != "" && n.HasChildren() {
		r.children(n, props.With(schema.Link, address).With(schema.LinkTitle, title))
		return
	}
	r.keepSource("[", props)
	r.children(n, props)
	r.keepSource("]("+linkTarget(address, title)+")", props)
}

func (r *inlineReader) recordLabel(reference *ast.ReferenceLink) {
	if reference != nil {
		r.linked[util.ToLinkReference(reference.Value)] = true
	}
}

// plainText returns the text inside a node, on one line and without markup.
func plainText(parent ast.Node, source []byte) string {
	var b strings.Builder
	_ = ast.Walk(parent, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		switch n := n.(type) {
		case *ast.AutoLink:
			if entering {
				b.Write(n.Label(source))
			}
		case *ast.Text:
			if entering && n.IsRaw() {
				b.Write(n.Value(source))
			} else if entering {
				b.WriteString(unescape(n.Value(source)))
			} else if n.SoftLineBreak() || n.HardLineBreak() {
				b.WriteByte(' ')
			}
		}
		return ast.WalkContinue, nil // so the walk cannot fail
	})
	return strings.ReplaceAll(b.String(), "\n", " ")
}
