package blocks

import (
	"slices"

	"quire/internal/richtext/schema"
)

// MaxNumber is the highest number at which a list can start. It is CommonMark's limit.
const MaxNumber = 999_999_999

// A List is one list of items. In a view, the blocks of a list point to the same List.
type List struct {
	ID       int // on a Page: its position in Page.Lists, counted from 1
	Numbered bool
	Start    int  // the number of the first item
	Loose    bool // blank lines separate the items

	first Format // of the first item
	items int    // how many items have a number so far
}

// A listStack is the lists that are open at some block, outermost first. Blocks
// share its array, so an element is never overwritten.
type listStack []*List

// push opens a list, given the format of its first item.
func (s *listStack) push(first Format, start int) *List {
	list := &List{
		Numbered: first.ListKind() == schema.Number,
		Start:    start,
		Loose:    first.props.Get(schema.Loose) == schema.On,
		first:    first,
	}
	*s = append(slices.Clip(*s), list)
	return list
}

// assign puts a block into the open lists. An item gets the next number of the innermost one.
func (s listStack) assign(b *Block) {
	b.Lists = s
	if b.Item {
		list := b.List()
		b.Number = list.Start + list.items
		list.items++
	}
}

// nestByIndent puts blocks into lists as the editor shows them, and returns all the
// lists in order. A list continues past every block that is indented more than its
// items. It ends at any other block that is not an item of its kind and its group.
func nestByIndent(blocks []Block) (all []*List) {
	var open listStack
	for i := range blocks {
		b := &blocks[i]
		indent, kind := b.Effective.Indent(), b.Effective.ListKind()
		b.Item = kind != "" // an unknown kind is shown with bullets
		continues := func(l *List) bool {
			isSibling := b.Item && l.Numbered == (kind == schema.Number) && l.first.same(b.Effective, schema.Group)
			return l.first.Indent() < indent || l.first.Indent() == indent && isSibling
		}
		for len(open) > 0 && !continues(open[len(open)-1]) {
			open = open[:len(open)-1]
		}
		if b.Item && (len(open) == 0 || open[len(open)-1].first.Indent() < indent) {
			start := b.Direct.start()
			if start < 0 || start > MaxNumber {
				start = 1
			}
			list := open.push(b.Effective, start)
			all = append(all, list)
		}
		open.assign(b)
	}
	return all
}

// nestStrictly puts blocks into lists as CommonMark can express them. Each step of
// indent is one list, and steps beyond the open lists are ignored. A list also
// ends where a quotation starts or ends, and where the group of its items changes.
// Item must be set already.
func nestStrictly(blocks []Block) {
	var open listStack
	var previous Format
	for i := range blocks {
		b := &blocks[i]
		format := b.Effective
		if _, all := format.SharedQuotes(previous); !all {
			open = nil
		}
		depth := min(format.Indent(), len(open))
		if b.Item && depth < len(open) && format.same(open[depth].first, schema.List) && format.same(open[depth].first, schema.Group) {
			open = open[:depth+1]
		} else {
			open = open[:depth]
			if b.Item {
				open.push(format, min(max(format.start(), 0), MaxNumber))
			}
		}
		open.assign(b)
		previous = format
	}
}
