package markdown

import (
	"sort"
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
	source   []byte
	budget   *budget
	formats  []piece.Run     // that the user has put on the source, in order
	pictures *pictureReader  // if nil, pictures stay source
	linked   map[string]bool // collects the labels that links refer to

	notes     noteLabels
	keptNotes map[string]bool // the labels of those that stay source
	marks     []string        // collects the labels of the others' marks

	// Of the block that is being read.
	spans   []blocks.Span
	inCell  bool
	inAlert bool // this is an alert's first line
	failed  bool // it is over the budget
}

func newInlineReader(source []byte, b *budget) inlineReader {
	return inlineReader{source: source, budget: b, linked: map[string]bool{}, keptNotes: map[string]bool{}}
}

// read returns the spans of a block, which are valid until the next call. It reports false if the block is over a limit.
func (r *inlineReader) read(n ast.Node) ([]blocks.Span, bool) {
	if isOverLimit(n) || !r.budget.spend(copiedBytes(n)) {
		return nil, false
	}
	r.spans, r.inCell, r.inAlert, r.failed = r.spans[:0], n.Kind() == gfm.KindTableCell, false, false
	r.children(n, piece.Props{})
	return r.spans, !r.failed
}

// literal returns text in which a backslash means nothing, except before a bar in a cell.
func (r *inlineReader) literal(text string) string {
	if r.inCell {
		return strings.ReplaceAll(text, `\|`, "|")
	}
	return text
}

// formatAt returns the user's format at an offset of the source, and where it ends.
func (r *inlineReader) formatAt(at int) (props piece.Props, to int) {
	i := sort.Search(len(r.formats), func(i int) bool { return r.formats[i].To > at })
	switch {
	case i == len(r.formats):
		return piece.Props{}, len(r.source)
	case r.formats[i].From > at:
		return piece.Props{}, r.formats[i].From
	}
	return r.formats[i].Props, r.formats[i].To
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
	var changes map[ast.Node]mark
	open := map[mark]ast.Node{}
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		raw, ok := n.(*ast.RawHTML)
		if !ok {
			continue
		}
		name, closes := strings.CutPrefix(strings.Trim(string(raw.Segments.Value(r.source)), "<>"), "/")
		switch m := markOfTag(name); {
		case m.key == "" || props.Get(m.key) != "":
		case !closes && open[m] == nil:
			open[m] = n
		case closes && open[m] != nil && open[m] != n.PreviousSibling():
			if changes == nil {
				changes = map[ast.Node]mark{}
			}
			changes[open[m]], changes[n] = m, mark{key: m.key}
			delete(open, m)
		}
	}
	return changes
}

func (r *inlineReader) node(n ast.Node, props piece.Props) {
	switch n := n.(type) {
	case *ast.Text:
		r.text(n, props)
	case *ast.CodeSpan:
		format, _ := r.formatAt(n.FirstChild().Pos())
		r.add(r.literal(plainText(n, r.source)), schema.Over(format, props).With(schema.Code, schema.On))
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
		r.image(n, props)
	case *ast.RawHTML:
		r.rawHTML(string(n.Segments.Value(r.source)), props)
	case *noteMark:
		r.noteMark(n, props)
	case *dialect:
		r.inAlert = r.inAlert || alertKind(n.source) != ""
		r.keepSource(r.literal(n.source), props)
	case *gfm.TaskCheckBox:
		if n.IsChecked {
			r.keepSource("[x] ", props)
		} else {
			r.keepSource("[ ] ", props)
		}
	}
}

func (r *inlineReader) rawHTML(source string, props piece.Props) {
	switch {
	case r.inCell && isBreakTag(source):
		r.add(blocks.LineBreak, props)
	case strings.HasPrefix(source, "<!--"): // its newlines would make the whole paragraph source
		r.keepSource(strings.ReplaceAll(r.literal(source), "\n", " "), props)
	default:
		r.keepSource(r.literal(source), props)
	}
}

func isBreakTag(source string) bool {
	return strings.EqualFold(strings.TrimRight(source, " />"), "<br")
}

func (r *inlineReader) words(words string, props piece.Props) {
	for {
		line, rest, more := strings.Cut(words, "\n")
		r.add(line, props)
		if !more {
			return
		}
		r.keepSource("&#10;", props)
		words = rest
	}
}

func (r *inlineReader) text(n *ast.Text, props piece.Props) {
	for from := n.Segment.Start; from < n.Segment.Stop; {
		format, to := r.formatAt(from)
		to = min(to, n.Segment.Stop)
		r.words(unescape(r.source[from:to]), schema.Over(format, props))
		from = to
	}
	if n.HardLineBreak() || n.SoftLineBreak() && r.inAlert {
		r.inAlert = false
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
		case *dialect:
			if entering {
				b.WriteString(n.source)
			}
		case *noteMark:
			if entering {
				b.WriteString("[^" + string(n.label) + "]")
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
