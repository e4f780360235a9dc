package formatdiff

import (
	"iter"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A finder goes through the newer text from its start, and lists what differs.
type finder struct {
	old, now piece.Text
	pairs    pairs
	found    list
	next     int // the start of the first paragraph that has not been compared
}

// compareKept compares the bytes [from, to) of a kept pair.
func (f *finder) compareKept(p pair, from, to int) {
	shift := p.from - p.oldFrom
	for is := range f.now.Runs(from, to) {
		for was := range f.old.Runs(is.From-shift, is.To-shift) {
			start, end := was.From+shift, was.To+shift
			for key := range differing(was.Props, is.Props, isShownCharacterKey) {
				if !schema.IsObjectKey(key) || f.now.Slice(start, min(start+len(schema.Object), f.now.Len())).String() == schema.Object {
					f.found.add(Change{Key: key, Old: was.Props.Get(key), New: is.Props.Get(key), From: start, To: end})
				}
			}
			if was.Props != is.Props && schema.Only(was.Props, schema.IsParagraph) != schema.Only(is.Props, schema.IsParagraph) {
				f.compareParagraphs(start, end)
			}
		}
	}
}

// compareAdded looks at a pair that is new text.
func (f *finder) compareAdded(p pair) {
	own := list{text: f.now}
	var replaced piece.Props
	if p.oldFrom < p.oldTo {
		replaced = f.old.PropsAt(p.oldFrom)
	}
	for is := range f.now.Runs(p.from, p.to) {
		for key := range differing(piece.Props{}, schema.WithoutObject(is.Props), schema.IsCharacter) { // a new object is new text
			own.add(Change{Key: key, New: is.Props.Get(key), From: is.From, To: is.To})
		}
		if schema.Only(is.Props, schema.IsParagraph) != (piece.Props{}) {
			f.compareParagraphs(is.From, is.To)
		}
	}
	for _, c := range own.changes {
		meets := func(edge int) bool { return f.had(edge-1, c) || f.had(edge, c) }
		if c.From == p.from && meets(p.oldFrom) || c.To == p.to && meets(p.oldTo) {
			continue
		}
		if c.From == p.from {
			c.Old = replaced.Get(c.Key)
		}
		f.found.add(c)
	}
}

// had reports whether a byte of the older text had the value that a change gives.
func (f *finder) had(pos int, c Change) bool {
	return pos >= 0 && f.old.PropsAt(pos).Get(c.Key) == c.New
}

// compareParagraphs compares those that hold a byte of [from, to), each only once.
func (f *finder) compareParagraphs(from, to int) {
	for max(from, f.next) < to {
		start, end := paragraphAt(f.now, max(from, f.next))
		f.next = end + 1
		is := schema.Placed(f.now.PropsAt(start), f.now.PropsAt(end))
		was, existed := f.origin(start, end)
		for key := range differing(was, is, isShownParagraphKey) {
			c := Change{Key: key, New: is.Get(key), From: start, To: end}
			if existed {
				c.Old = was.Get(key)
			}
			if c.Old != c.New {
				f.found.add(c)
			}
		}
	}
}

// origin returns the properties of the older paragraph that the one at [start, end] was,
// or else of that at which it was added. A kept newline alone does not make it an old
// one, since Enter at the end of a heading leaves the heading's to the next paragraph.
func (f *finder) origin(start, end int) (was piece.Props, existed bool) {
	at := -1
	for p := range f.pairs.in(start, end+1) {
		if p.kept {
			first := max(start, p.from)
			oldAt := p.oldFrom + first - p.from
			oldStart, oldEnd := paragraphAt(f.old, oldAt)
			if first < end || start == end && oldStart == oldEnd {
				return schema.Placed(f.old.PropsAt(oldStart), f.old.PropsAt(oldEnd)), true
			}
			if at < 0 {
				at = oldStart
			}
		} else if at < 0 {
			at, _ = paragraphAt(f.old, p.oldFrom)
		}
	}
	return f.old.PropsAt(at), false
}

// isShownParagraphKey leaves out the keys that only tell one Markdown block from the next.
func isShownParagraphKey(key string) bool {
	return schema.IsParagraph(key) && IsFormat(key) && key != schema.Group && key != schema.QuoteGroup
}

func isShownCharacterKey(key string) bool { return schema.IsCharacter(key) && IsFormat(key) }

// paragraphAt returns where the paragraph that holds a position starts, and where its newline is.
func paragraphAt(t piece.Text, pos int) (start, end int) {
	line, _ := t.LineAt(pos) // a formatted text is in memory
	start, _ = t.LineStart(line)
	if next, ok := t.LineStart(line + 1); ok {
		return start, next - 1
	}
	return start, t.Len()
}

// differing yields the keys of one kind whose values differ.
func differing(a, b piece.Props, ofKind func(key string) bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		if a == b {
			return
		}
		for key := range schema.Over(a, b).All() {
			if ofKind(key) && a.Get(key) != b.Get(key) && !yield(key) {
				return
			}
		}
	}
}

// A list takes each key's changes in the order of the text, and joins those that go on from each other.
type list struct {
	text    piece.Text
	changes []Change
	last    map[string]int // the index of each key's
}

func (l *list) add(c Change) {
	if i, ok := l.last[c.Key]; ok {
		if last := &l.changes[i]; last.Old == c.Old && last.New == c.New && (last.To == c.From || onlyNewline(l.text, last.To, c.From)) {
			last.To = c.To
			return
		}
	}
	if l.last == nil {
		l.last = map[string]int{}
	}
	l.last[c.Key], l.changes = len(l.changes), append(l.changes, c)
}

// onlyNewline reports whether [from, to) is one newline, which may be the virtual one.
func onlyNewline(t piece.Text, from, to int) bool {
	return to == from+1 && (from == t.Len() || t.Slice(from, to).String() == "\n")
}
