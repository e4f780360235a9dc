package markdown

import (
	"bufio"
	"html"
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	render "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// An inlineReader turns a block's contents into spans. A hard line break is a
// span of one newline.
type inlineReader struct {
	source []byte
	linked map[string]bool
	spans  []span
}

func isTable(n ast.Node) bool { return n.Kind() == gfm.KindTable }

// Unescape resolves backslashes and entities, in one pass as rendering does.
func Unescape(source []byte) string {
	if !strings.ContainsAny(string(source), "\\&\x00") {
		return string(source)
	}
	var b strings.Builder
	w := bufio.NewWriterSize(&b, 64)
	render.DefaultWriter.Write(w, source)
	_ = w.Flush() // a Builder cannot fail
	return html.UnescapeString(b.String())
}

func (r *inlineReader) add(text string, props piece.Props) {
	r.spans = append(r.spans, span{text, props})
}

func (r *inlineReader) keep(source string, props piece.Props) {
	r.add(source, props.With(SourceKey, schema.On))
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

// pairTags returns the change of property that each of the tags among a node's
// children stands for, of those that pair up and that Quire models.
func (r *inlineReader) pairTags(parent ast.Node, props piece.Props) map[ast.Node]mark {
	changes, open := map[ast.Node]mark{}, map[string]ast.Node{}
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		raw, ok := n.(*ast.RawHTML)
		if !ok {
			continue
		}
		tag := string(raw.Segments.Value(r.source))
		for _, key := range markKeys() {
			name, _ := spelling(key)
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

func onValue(key string) string {
	if key == schema.Highlight {
		return "yellow"
	}
	return schema.On
}

func (r *inlineReader) node(n ast.Node, props piece.Props) {
	switch n := n.(type) {
	case *ast.Text:
		r.text(n, props)
	case *ast.CodeSpan:
		r.add(Words(n, r.source), props.With(schema.Code, schema.On))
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
		r.refer(n.Reference)
		r.keep("!["+escape(Words(n, r.source))+"]("+target(Unescape(n.Destination), Unescape(n.Title))+")", props)
	case *ast.RawHTML:
		r.keep(string(n.Segments.Value(r.source)), props)
	case *gfm.TaskCheckBox:
		if n.IsChecked {
			r.keep("[x] ", props)
		} else {
			r.keep("[ ] ", props)
		}
	}
}

func (r *inlineReader) text(n *ast.Text, props piece.Props) {
	for i, part := range strings.Split(Unescape(n.Value(r.source)), "\n") {
		if i > 0 {
			r.keep("&#10;", props)
		}
		r.add(part, props)
	}
	if n.HardLineBreak() {
		r.add("\n", props)
	} else if n.SoftLineBreak() {
		r.add(" ", props)
	}
}

func (r *inlineReader) emphasis(n ast.Node, key string, props piece.Props) {
	if props.Get(key) == "" {
		r.children(n, props.With(key, schema.On))
		return
	}
	// A property cannot be on twice.
	tag, _ := spelling(key)
	r.keep("<"+tag+">", props)
	r.children(n, props)
	r.keep("</"+tag+">", props)
}

func (r *inlineReader) link(n *ast.Link, props piece.Props) {
	r.refer(n.Reference)
	address, title := Unescape(n.Destination), Unescape(n.Title)
	if address != "" && n.HasChildren() {
		r.children(n, props.With(schema.Link, address).With(LinkTitle, title))
		return
	}
	r.keep("[", props)
	r.children(n, props)
	r.keep("]("+target(address, title)+")", props)
}

func (r *inlineReader) refer(reference *ast.ReferenceLink) {
	if reference != nil {
		r.linked[util.ToLinkReference(reference.Value)] = true
	}
}

// Words returns the words inside a node, on one line.
func Words(parent ast.Node, source []byte) string {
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
				b.WriteString(Unescape(n.Value(source)))
			} else if n.SoftLineBreak() || n.HardLineBreak() {
				b.WriteByte(' ')
			}
		}
		return ast.WalkContinue, nil // so the walk cannot fail
	})
	return strings.ReplaceAll(b.String(), "\n", " ")
}
