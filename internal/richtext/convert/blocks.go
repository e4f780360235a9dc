package convert

import (
	"fmt"
	"html"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/yuin/goldmark/parser"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A page is a text as the writers see it.
type page struct {
	room   markdown.Allowance // for the definitions that cells copy
	sheet  schema.Sheet
	blocks []block
	lists  []*list
	lost   losses

	parser      parser.Parser     // for what is kept as Markdown source
	definitions map[string]string // the line of it for each label of a link
}

// A block is a paragraph, a table or a rule.
type block struct {
	style      string      // never ""
	own, force piece.Props // its paragraph properties, alone and over its style
	spans      []span

	lists  []*list // those that it lies in, outermost first
	item   bool    // it starts an item of the last of them
	number int     // the item's

	rows [][]block // a table: a heading row, and others of the same length
	rule bool
}

// A span is words that look alike. A newline in them is a line break.
type span struct {
	text        string
	props       piece.Props // character properties
	link, image string      // addresses that are safe to follow
}

type list struct {
	id, indent  int
	numbered    bool
	start, next int
}

func newPage(text piece.Text) *page {
	p := &page{sheet: schema.SheetOf(text), parser: markdown.NewParser(), definitions: map[string]string{}, room: markdown.AllowanceFor(text.Len())}
	paragraphs := slices.Collect(schema.Paragraphs(text))
	if last := paragraphs[len(paragraphs)-1]; last.From == last.To {
		paragraphs = paragraphs[:len(paragraphs)-1]
	}
	all := text.String()
	for _, at := range paragraphs {
		if line := all[at.From:at.To]; at.Props.Get(schema.Style) == markdown.SourceStyle && strings.HasPrefix(line, "[") {
			p.define(line)
		}
	}
	for i := 0; i < len(paragraphs); i++ {
		at := paragraphs[i]
		b := block{style: at.Props.Get(schema.Style), own: at.Props, force: p.sheet.Paragraph(at.Props)}
		if depth, _ := strconv.Atoi(b.own.Get(markdown.Quote)); depth > 1 {
			p.lost.add("nested quotations")
		}
		if b.style == markdown.SourceStyle {
			for i+1 < len(paragraphs) && (block{own: paragraphs[i+1].Props}).continues(b) {
				i++
			}
			p.addKept(b, all[at.From:paragraphs[i].To])
			continue
		}
		if b.style == "" {
			b.style = schema.Body
		}
		b.spans = p.spansOf(text, all, at.From, at.From+len(strings.TrimSuffix(all[at.From:at.To], "\r")))
		p.add(b)
	}
	p.nest()
	return p
}

// add adds a paragraph, or after a line break the rest of one.
func (p *page) add(b block) {
	if n := len(p.blocks); n > 0 && b.own.Get(markdown.LineBreak) == schema.On && b.own.Get(schema.List) == "" {
		if last := &p.blocks[n-1]; last.style == b.style && len(last.spans) > 0 {
			last.spans = append(append(last.spans, span{text: "\n"}), b.spans...)
			return
		}
	}
	p.blocks = append(p.blocks, b)
}

func (p *page) spansOf(text piece.Text, all string, from, to int) (spans []span) {
	for run := range text.Runs(from, to) {
		s := span{text: all[run.From:run.To], props: schema.Only(run.Props, schema.IsCharacter)}
		s.link = p.safe(s.props.Get(schema.Link))
		for key := range s.props.All() {
			if key == markdown.LinkTitle {
				p.lost.add(lostTitles)
			} else if key != schema.Link && key != markdown.SourceKey && !slices.Contains(characterKeys(), key) {
				p.lost.add("unknown properties")
			}
		}
		if s.props.Get(markdown.SourceKey) != "" {
			spans = append(spans, p.keptSpans(s)...)
		} else {
			spans = append(spans, s)
		}
	}
	return spans
}

func characterKeys() []string {
	return []string{schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Code, schema.Colour, schema.Highlight}
}

// safe returns an address, or "" if it must not be made live.
func (p *page) safe(address string) string {
	if address == "" || markdown.SafeAddress(address) {
		return address
	}
	p.lost.add("unsafe addresses (their words are kept)")
	return ""
}

// nest puts the blocks in their lists. As on the screen, a list goes on past
// whatever is indented further, and ends at anything else.
func (p *page) nest() {
	var open []*list
	for i := range p.blocks {
		b := &p.blocks[i]
		indent, kind := schema.IndentOf(b.force), b.force.Get(schema.List)
		b.item = kind != ""
		goesOn := func(l *list) bool {
			return l.indent < indent || l.indent == indent && b.item && l.numbered == (kind == schema.Number)
		}
		for len(open) > 0 && !goesOn(open[len(open)-1]) {
			open = open[:len(open)-1]
		}
		if b.item && (len(open) == 0 || open[len(open)-1].indent < indent) {
			l := &list{id: len(p.lists) + 1, indent: indent, numbered: kind == schema.Number, start: 1}
			if start, err := strconv.Atoi(b.own.Get(markdown.Start)); err == nil && start >= 0 && start < 1e9 {
				l.start = start
			}
			l.next = l.start
			p.lists, open = append(p.lists, l), append(slices.Clip(open), l)
		}
		if b.lists = open; b.item {
			b.number = open[len(open)-1].next
			open[len(open)-1].next++
		}
	}
}

// styleNames lists the styles that are defined, and those that are only used.
func (p *page) styleNames() []string {
	names := p.sheet.Names()
	for _, b := range p.blocks {
		if !slices.Contains(names, b.style) {
			names = append(names, b.style)
		}
	}
	return names
}

func (b block) words() string {
	var words strings.Builder
	for _, s := range b.spans {
		words.WriteString(s.text)
	}
	return words.String()
}

func (b block) quoted() bool { return b.style == schema.Quotation || b.own.Get(markdown.Quote) != "" }

// continues reports whether b is a further line of the code or source that
// first begins. They may differ in that first starts a list's item.
func (b block) continues(first block) bool {
	rest := func(key string) bool {
		return key != schema.List && key != schema.Indent && key != markdown.Start && key != markdown.Loose
	}
	indent := schema.IndentOf(first.own)
	if first.own.Get(schema.List) != "" {
		indent++
	}
	return b.own.Get(schema.List) == "" && schema.IndentOf(b.own) == indent && schema.Only(b.own, rest) == schema.Only(first.own, rest)
}

func (b block) blank() bool { return len(b.spans) == 0 && !b.item && !b.rule && b.rows == nil }

// byLink yields the longest stretches of spans that have one link, or none.
func byLink(spans []span) iter.Seq2[string, []span] {
	return func(yield func(string, []span) bool) {
		for from, to := 0, 0; from < len(spans); from = to {
			for to < len(spans) && spans[to].link == spans[from].link {
				to++
			}
			if !yield(spans[from].link, spans[from:to]) {
				return
			}
		}
	}
}

// alignment returns a paragraph's alignment as CSS spells it, or "".
func alignment(props piece.Props) string {
	switch side := props.Get(schema.Align); side {
	case schema.Centre:
		return "center"
	case schema.Left, schema.Right, schema.Justify:
		return side
	}
	return ""
}

// escape makes s safe as text or a quoted attribute, in XML and HTML alike.
func (p *page) escape(s string) string {
	held := strings.Map(func(r rune) rune {
		if r < ' ' && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff {
			return utf8.RuneError
		}
		return r // which for a stray byte is RuneError too
	}, s)
	if held != s {
		p.lost.add("control characters or stray bytes (shown as �)")
	}
	return html.EscapeString(held)
}

// address escapes a link's address. Word refuses a file with a malformed one.
func (p *page) address(address string) string {
	var b strings.Builder
	for _, c := range []byte(strings.TrimSpace(address)) {
		if c <= ' ' || c > '~' || strings.IndexByte("\"<>\\^`{|}", c) >= 0 {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return p.escape(b.String())
}
