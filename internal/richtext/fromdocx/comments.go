package fromdocx

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"quire/internal/richtext/blocks"
)

// maxOpenComments bounds the length of a span's property. A further comment on the same words takes one character.
const maxOpenComments = 200

// comments follows which of them the text is under. A comment's number is that of its remark.
type comments struct {
	numbers   map[string]int // of those that start threads, by Word's ids
	placed    []bool         // it has been given a character, or is waiting for the next
	open      []int
	waiting   []int
	commented string // open, as a property
}

// readComments makes a remark of each thread.
func (v *review) readComments(root, extended *node, lost *blocks.Losses) {
	threads := map[string]*node{}
	for _, n := range extended.all("commentEx") {
		threads[n.attr("paraId")] = n
	}
	all := root.all("comment")
	extras, byParagraph := make([]*node, len(all)), map[string]int{}
	for i, n := range all {
		for _, p := range n.all("p") {
			if id := p.attr("paraId"); id != "" {
				byParagraph[id] = i
				if threads[id] != nil {
					extras[i] = threads[id]
				}
			}
		}
		if len(n.all("drawing")) > 0 || len(n.all("tbl")) > 0 || len(n.all("hyperlink")) > 0 {
			lost.Add("pictures, tables and links in comments (their words are kept)")
		}
	}
	firsts, remarkOf := make([]int, len(all)), make([]int, len(all))
	v.numbers = map[string]int{}
	for i, n := range all {
		firsts[i] = firstOfThread(i, extras, byParagraph)
		if firsts[i] == i {
			remarkOf[i], v.numbers[n.attr("id")] = len(v.remarks), len(v.remarks)
			v.remarks = append(v.remarks, blocks.Remark{Message: commentOf(n), Resolved: isTrue(extras[i].attr("done"))})
		}
	}
	for i, n := range all {
		if firsts[i] != i {
			thread := &v.remarks[remarkOf[firsts[i]]]
			thread.Replies = append(thread.Replies, commentOf(n))
		}
	}
	v.placed = make([]bool, len(v.remarks))
}

// firstOfThread follows replies to replies. A comment in a circle of them starts a thread of its own.
func firstOfThread(comment int, extras []*node, byParagraph map[string]int) int {
	at := comment
	for range MaxNesting {
		parent, found := byParagraph[extras[at].attr("paraIdParent")]
		if !found {
			return at
		}
		at = parent
	}
	return comment
}

func commentOf(n *node) blocks.Message {
	m := messageOf(n)
	m.Text = n.words()
	return m
}

func (c *comments) start(id string) {
	if n, known := c.numbers[id]; known && len(c.open) < maxOpenComments && !slices.Contains(c.open, n) {
		c.open = append(c.open, n)
		c.commented = withNumbers("", c.open)
	}
}

// end ends a comment's range. If that had no words, the comment takes the last character of spans, or else the next.
func (c *comments) end(id string, spans []blocks.Span) []blocks.Span {
	n, known := c.numbers[id]
	if !known {
		return spans
	}
	c.open = slices.DeleteFunc(c.open, func(other int) bool { return other == n })
	c.commented = withNumbers("", c.open)
	if c.placed[n] {
		return spans
	}
	c.placed[n] = true
	last := len(spans) - 1
	if last < 0 || spans[last].Text == blocks.LineBreak || len(spans[last].Props.Get(blocks.Commented)) > maxOpenComments {
		c.waiting = append(c.waiting, n)
		return spans
	}
	return commentOnLast(spans, []int{n})
}

func (c *comments) closeAll() { c.open, c.commented = nil, "" }

// appendWords appends a span, whose first character takes the comments that wait for one.
func (c *comments) appendWords(spans []blocks.Span, s blocks.Span) []blocks.Span {
	if s.Text == blocks.LineBreak {
		return append(spans, s)
	}
	for _, n := range c.open {
		c.placed[n] = true
	}
	if len(c.waiting) == 0 {
		return append(spans, s)
	}
	first, rest, _, _ := uniseg.FirstGraphemeClusterInString(s.Text, -1)
	spans = commentOnLast(append(spans, blocks.Span{Text: first, Props: s.Props}), c.waiting)
	c.waiting = nil
	if rest != "" {
		spans = append(spans, blocks.Span{Text: rest, Props: s.Props})
	}
	return spans
}

func commentOnLast(spans []blocks.Span, numbers []int) []blocks.Span {
	last := len(spans) - 1
	s, character := spans[last], ""
	for rest, state := s.Text, -1; rest != ""; {
		character, rest, _, state = uniseg.FirstGraphemeClusterInString(rest, state)
	}
	spans = spans[:last]
	if before := strings.TrimSuffix(s.Text, character); before != "" {
		spans = append(spans, blocks.Span{Text: before, Props: s.Props})
	}
	return append(spans, blocks.Span{Text: character, Props: s.Props.With(blocks.Commented, withNumbers(s.Props.Get(blocks.Commented), numbers))})
}

func withNumbers(value string, numbers []int) string {
	fields := strings.Fields(value)
	for _, n := range numbers {
		fields = append(fields, strconv.Itoa(n))
	}
	return strings.Join(fields, " ")
}

// finish gives a document its remarks. The comments that have found no words take its last character.
func (v *review) finish(d *blocks.Document) {
	d.Remarks = v.remarks
	for n, placed := range v.placed {
		if !placed {
			v.waiting = append(v.waiting, n)
		}
	}
	if len(v.waiting) == 0 {
		return
	}
	for i := len(d.Blocks) - 1; i >= 0; i-- {
		if b := &d.Blocks[i]; len(b.Spans) > 0 {
			b.Spans = commentOnLast(b.Spans, v.waiting)
			return
		}
	}
	d.Blocks[0].End = d.Blocks[0].End.With(blocks.Commented, withNumbers("", v.waiting))
}
