package piece

import (
	"fmt"
	"io"
	"iter"
	"strings"
)

// A Text is an immutable sequence of bytes with properties. The zero value is
// the empty text.
type Text struct {
	top *top
}

type top struct {
	root entry
	end  Props // of the virtual newline
}

// A Run is a range of bytes that all have the same properties.
type Run struct {
	From, To int
	Props    Props
}

// A Span is a piece. If its bytes are in a store, they are at Offset in Source.
type Span struct {
	Run
	Source *Source
	Offset int
}

// FromString returns s as a text with no properties, without copying it.
func FromString(s string) Text { return adopt(s).Text() }

// FromRuns returns s as a text with the given properties. The runs ascend, and
// the last may reach the virtual newline.
func FromRuns(s string, runs []Run) (Text, error) {
	source, table := adopt(s), NewTable(Text{})
	table.own()
	add := func(to int, props Props) {
		if from := table.Len(); from < to {
			table.insert(from, source.piece(from, to-from, props))
		}
	}
	for _, r := range runs {
		if r.From < table.Len() || r.To <= r.From || r.To > len(s)+1 {
			return Text{}, fmt.Errorf("run [%d, %d) in %d bytes: %w", r.From, r.To, len(s), ErrRange)
		}
		add(r.From, Props{})
		add(min(r.To, len(s)), r.Props)
		if r.To > len(s) {
			table.end = r.Props
		}
	}
	add(len(s), Props{})
	return table.Snapshot(), nil
}

func textOf(n *node, end Props) Text { return Text{&top{edgeTo(n), end}} }

func (t Text) edge() entry {
	if t.top == nil {
		return entry{}
	}
	return t.top.root
}

func (t Text) end() Props {
	if t.top == nil {
		return Props{}
	}
	return t.top.end
}

// Len returns the number of bytes, without the virtual newline.
func (t Text) Len() int {
	if t.top == nil {
		return 0
	}
	return t.top.root.size
}

// walk visits the parts of pieces in [from, to) with their final properties.
// The lines of a part are not meaningful.
func (t Text) walk(from, to int, visit func(pos int, p entry) bool) {
	from, to = max(from, 0), min(to, t.Len())
	if from < to {
		t.top.root.walk(0, from, to, Props{}, visit)
	}
}

func (e *entry) walk(start, from, to int, later Props, visit func(int, entry) bool) bool {
	props := e.props.merge(later, e.child != nil)
	if e.child == nil {
		lo, hi := max(from, start), min(to, start+e.size)
		return visit(lo, entry{size: hi - lo, off: e.off + lo - start, source: e.source, props: props})
	}
	for i := 0; i < len(e.child.entries) && start < to; i++ {
		c := &e.child.entries[i]
		if start+c.size > from && !c.walk(start, from, to, props, visit) {
			return false
		}
		start += c.size
	}
	return true
}

// read visits the same parts as walk, but spares the work of their properties.
func (e *entry) read(from, to int, visit func(s *Source, off, n int) error) error {
	if e.child == nil {
		return visit(e.source, e.off+from, to-from)
	}
	for i := 0; i < len(e.child.entries) && to > 0; i++ {
		c := &e.child.entries[i]
		if from < c.size {
			if err := c.read(max(from, 0), min(to, c.size), visit); err != nil {
				return err
			}
		}
		from, to = from-c.size, to-c.size
	}
	return nil
}

// ReadAt implements [io.ReaderAt].
func (t Text) ReadAt(p []byte, off int64) (n int, err error) {
	if off < 0 {
		return 0, fmt.Errorf("read at %d: %w", off, ErrRange)
	}
	if from, to := int(off), min(int(off)+len(p), t.Len()); from < to {
		err = t.top.root.read(from, to, func(s *Source, off, size int) error {
			data, err := s.view(off, size, p[n:])
			if s.store == nil {
				copy(p[n:], data)
			}
			n += len(data)
			return err
		})
	}
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

// Bytes returns a copy of the bytes [from, to).
func (t Text) Bytes(from, to int) ([]byte, error) {
	if from < 0 || from > to || to > t.Len() {
		return nil, fmt.Errorf("read of [%d, %d) in %d bytes: %w", from, to, t.Len(), ErrRange)
	}
	b := make([]byte, to-from)
	n, err := t.ReadAt(b, int64(from))
	return b[:n], err
}

// WriteTo implements [io.WriterTo], in flat memory.
func (t Text) WriteTo(w io.Writer) (total int64, err error) {
	const most = 1 << 20
	if t.Len() == 0 {
		return 0, nil
	}
	var buf []byte
	err = t.top.root.read(0, t.Len(), func(s *Source, off, size int) error {
		if s.store != nil && buf == nil {
			buf = make([]byte, min(most, t.Len()))
		}
		for end := off + size; off < end; off += most {
			data, err := s.view(off, min(most, end-off), buf)
			if err != nil {
				return err
			}
			n, err := w.Write(data)
			total += int64(n)
			if err != nil {
				return err
			}
		}
		return nil
	})
	return total, err
}

// String returns the bytes, up to the first that a store fails to read. Use
// Bytes or WriteTo to learn of such a failure.
func (t Text) String() string {
	var b strings.Builder
	b.Grow(t.Len())
	_, _ = t.WriteTo(&b)
	return b.String()
}

// PropsAt returns the properties of the byte at pos, or at Len those of the
// virtual newline.
func (t Text) PropsAt(pos int) (props Props) {
	if pos >= t.Len() {
		return t.end()
	}
	t.walk(pos, pos+1, func(_ int, p entry) bool {
		props = p.props
		return false
	})
	return props
}

// Runs yields the longest runs that tile [from, to). A range that ends past
// Len takes in the virtual newline.
func (t Text) Runs(from, to int) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		run, more := Run{From: max(from, 0), To: max(from, 0)}, true
		add := func(pos int, p entry) bool {
			if p.props != run.Props && run.From < run.To {
				more, run.From = yield(run), pos
			}
			run.To, run.Props = pos+p.size, p.props
			return more
		}
		t.walk(from, to, add)
		if more && from <= t.Len() && t.Len() < to {
			add(t.Len(), entry{size: 1, props: t.end()})
		}
		if more && run.From < run.To {
			yield(run)
		}
	}
}

// Spans yields the pieces in order.
func (t Text) Spans() iter.Seq[Span] {
	return func(yield func(Span) bool) {
		t.walk(0, t.Len(), func(pos int, p entry) bool {
			span := Span{Run: Run{pos, pos + p.size, p.props}}
			if p.source.store != nil {
				span.Source, span.Offset = p.source, p.off
			}
			return yield(span)
		})
	}
}

// Slice returns the part of [from, to) that lies in the text, sharing its
// pieces. Its virtual newline is t's if the range takes that in, and else bare.
func (t Text) Slice(from, to int) Text {
	if t.top == nil {
		return t
	}
	slice, _ := t.top.slice(from, to)
	return slice
}

// slice also reports whether the result shares nodes with t.
func (t *top) slice(from, to int) (text Text, shares bool) {
	var s top
	if to > t.root.size {
		s.end = t.end
	}
	from, to = max(from, 0), min(to, t.root.size)
	if from < to {
		s.root = t.root.slice(from, to, &shares)
	}
	return Text{&s}, shares
}

func (e *entry) slice(from, to int, shares *bool) entry {
	part := *e
	switch {
	case from == 0 && to == e.size:
		*shares = *shares || e.child != nil
	case e.child == nil:
		part = e.source.piece(e.off+from, to-from, e.props)
	default:
		var kept []entry
		for i := 0; i < len(e.child.entries) && to > 0; i++ {
			c := &e.child.entries[i]
			if from < c.size {
				kept = append(kept, c.slice(max(from, 0), min(to, c.size), shares))
			}
			from, to = from-c.size, to-c.size
		}
		if len(kept) == 1 && kept[0].child != nil {
			kept[0].patch(e.props)
			return kept[0]
		}
		part.child = &node{entries: kept}
		part.resum()
	}
	return part
}
