package undo

import (
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func drawEdit(t *rapid.T, size int) piece.Edit {
	from := upTo(t, size)
	if upTo(t, 2) == 2 {
		return piece.Edit{From: from, To: from + upTo(t, size+1-from), Key: pick(t, "bold", "link"), Value: pick(t, "", "x", "y")}
	}
	return piece.Edit{From: from, To: from + upTo(t, min(4, size-from)), Shared: drawText(t, 0)}
}

func applied(t *rapid.T, text piece.Text, deltas ...delta) piece.Text {
	table := piece.NewTable(text)
	for _, d := range deltas {
		for _, e := range d.edits() {
			must(t, table.Apply(e))
		}
	}
	return table.Snapshot()
}

// drawDelta returns a delta of text, and the text that its edits leave.
func drawDelta(t *rapid.T, text piece.Text) (d delta, after piece.Text) {
	table := piece.NewTable(text)
	for range upTo(t, 4) {
		e := drawEdit(t, table.Len())
		must(t, table.Apply(e))
		one := delta{}.with(part{n: e.From})
		if e.IsFormat() {
			one = one.with(part{n: e.To - e.From, sets: map[string]string{e.Key: e.Value}})
		} else {
			one = one.with(part{verb: remove, n: e.To - e.From}).with(part{verb: insert, n: e.Len(), text: e.Shared})
		}
		d = compose(d, one)
	}
	return d, table.Snapshot()
}

func TestComposeDoesOneThenTheOther(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := drawText(t, 0)
		a, second := drawDelta(t, text)
		b, third := drawDelta(t, second)
		c, want := drawDelta(t, third)
		same(t, "(ab)c", contentOf(applied(t, text, compose(compose(a, b), c))), contentOf(want))
		same(t, "a(bc)", contentOf(applied(t, text, compose(a, compose(b, c)))), contentOf(want))
	})
}

func TestTransformedDeltasMeet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := drawText(t, 0)
		mine, _ := drawDelta(t, text)
		theirs, _ := drawDelta(t, text)
		mineAfter, theirsAfter := transform(mine, theirs)
		same(t, "the two ways round", contentOf(applied(t, text, mine, theirsAfter)), contentOf(applied(t, text, theirs, mineAfter)))
	})
}

func TestBackwardInvertsAnEdit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := drawText(t, 0)
		e, table := drawEdit(t, text.Len()), piece.NewTable(text)
		trace := traceOf(e, text.Slice(e.From, e.To))
		must(t, table.Apply(e))
		same(t, "the text", contentOf(applied(t, table.Snapshot(), trace.backward())), contentOf(text))
		same(t, "what moves", compose(trace.forward(), trace.backward()).hunks() == nil, e.IsFormat() || e.From == e.To)
	})
}
