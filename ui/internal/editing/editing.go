// Package editing works out what editing commands do. A command is a function
// from a text and its selections to edits and new selections. It changes
// nothing, and knows no screen, file or peer.
//
// Selections always ascend, do not overlap, and lie on grapheme boundaries.
package editing

import (
	"cmp"
	"slices"

	"quire/internal/text/ranges"
	"quire/piece"
)

// A Selection is a cursor at Head, and the text between there and Anchor.
type Selection = ranges.Selection

// Cursor returns the empty selection at pos.
func Cursor(pos int) Selection { return ranges.Cursor(pos) }

// State is what a command works on.
type State struct {
	Text       piece.Text
	Selections []Selection
	LineEnd    string // what Enter writes
	Unit       string // one step of indentation; by default a tab
	Language   Language

	Rich bool      // the text has properties, and its rules for them apply
	Next []Setting // formats chosen for what is typed next

	Seed       uint64 // makes the ids of new cells and footnotes differ from everyone else's
	Scrubbed   bool   // it is a replay whose letters are stand-ins, so only their shapes can tell
	Suggesting bool   // each format would be a suggestion of its own, so an insertion is better
}

// A Result is what a command does. Each edit refers to the text that the one
// before leaves, and the selections to the text that all of them leave.
type Result struct {
	Edits      []piece.Edit
	Selections []Selection
}

// Tidy sorts selections and joins those that overlap. It also returns the new
// index of the one that was at index primary.
func Tidy(selections []Selection, primary int) ([]Selection, int) {
	if len(selections) == 1 {
		return selections, 0
	}
	head := selections[primary].Head
	slices.SortStableFunc(selections, func(a, b Selection) int { return cmp.Compare(a.From(), b.From()) })
	tidy := selections[:1]
	for _, s := range selections[1:] {
		last := &tidy[len(tidy)-1]
		switch to := max(last.To(), s.To()); {
		case s.From() > last.To() || s.From() == last.To() && !s.Empty() && !last.Empty():
			tidy = append(tidy, s)
		case last.Head < last.Anchor:
			last.Anchor = to
		default:
			last.Head = to
		}
	}
	return tidy, max(0, slices.IndexFunc(tidy, func(s Selection) bool { return s.To() >= head }))
}

// Replace makes one replacement for each selection, and leaves a cursor after
// it. They all refer to the text as it is, and must ascend; one that reaches
// into the one before is cut short. A footnote goes with a mark that is written
// over. After a bare deletion, which may be a cut, that is left to [WithoutNotes].
func (s State) Replace(each func(i int, selection Selection) piece.Edit) Result {
	r := Result{Selections: make([]Selection, len(s.Selections))}
	shift, end, overwrites, w := 0, 0, false, s.writer()
	for i, selection := range s.Selections {
		e := each(i, selection)
		e.From = max(e.From, end)
		e.To = max(e.To, e.From)
		end, overwrites = e.To, overwrites || e.From < e.To && e.Len() > 0
		r.Selections[i] = Cursor(e.From + shift + e.Len())
		for e := range spared(s, e) {
			e.From, e.To = e.From+shift, e.To+shift
			if e.From < e.To || e.Len() > 0 {
				w.replace(e)
			}
			shift += e.Len() - (e.To - e.From)
		}
	}
	r.Edits = w.edits
	if overwrites {
		return WithoutNotes(s, r)
	}
	return r
}
