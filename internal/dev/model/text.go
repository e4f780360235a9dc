package model

import (
	"fmt"
	"strings"

	"quire/piece"
	"quire/undo"
)

// Text returns the merge of every operation.
func (m *Model) Text() piece.Text {
	return m.text(m.view(m.setOf(func(undo.ID) bool { return true })))
}

// TextAt returns the merge of some operations, which must hold their ancestors.
func (m *Model) TextAt(ops undo.Vector) piece.Text { return m.text(m.view(m.setOf(ops.Has))) }

func (m *Model) text(v *view) piece.Text {
	place := make(map[*char]int, len(v.order))
	for i, c := range v.order {
		place[c] = i
	}
	gap := func(c *char, a undo.Anchor) int {
		if a.After {
			return place[c] + 1
		}
		return place[c]
	}
	winners := map[string][]*format{} // for each key, at each place
	for i := range m.formats {
		if f := &m.formats[i]; f.in(v.set) {
			if winners[f.Key] == nil {
				winners[f.Key] = make([]*format, len(v.order))
			}
			for at, end := gap(f.first, f.Start), gap(f.last, f.End); at < end; at++ {
				winners[f.Key][at] = f
			}
		}
	}
	var bytes []byte
	var runs []piece.Run
	for i, c := range v.shown[1:] {
		props := c.carried
		for key, winner := range winners {
			if f := winner[place[c]]; f != nil && (c.born == nil || !f.in(c.born.past)) {
				props = props.With(key, f.Value)
			}
		}
		bytes, runs = append(bytes, c.value), append(runs, piece.Run{From: i, To: i + 1, Props: props})
	}
	text, err := piece.FromRuns(string(bytes[:v.size()]), runs)
	if err != nil {
		panic(err) // the runs tile the text
	}
	return text
}

// Locate returns where a position in the version with the given heads lies in
// the text of ops, which must hold that version. It stays with the byte before.
func (m *Model) Locate(heads []undo.ID, pos int, ops undo.Vector) (int, error) {
	seen, err := m.seenBy(heads)
	if err != nil {
		return 0, err
	}
	then, now := m.view(seen), m.view(m.setOf(ops.Has))
	left, located := then.at(max(0, min(pos, then.size()))-1), -1
	for _, c := range now.order {
		if now.shows(c) {
			located++
		}
		if c == left {
			break
		}
	}
	return located, nil
}

// Describe returns a text's bytes and properties, those of the virtual newline
// too, for people to read. Two texts are equal when their descriptions are.
func Describe(t piece.Text) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%q", t.String())
	for run := range t.Runs(0, t.Len()+1) {
		for key, value := range run.Props.All() {
			fmt.Fprintf(&b, " [%d,%d)%q=%q", run.From, run.To, key, value)
		}
	}
	return b.String()
}
