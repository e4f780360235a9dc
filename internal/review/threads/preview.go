package threads

import (
	"iter"
	"slices"
	"sort"

	"quire/internal/document/participant"
	"quire/internal/text/diff"
	"quire/internal/text/history"
	"quire/piece"
)

// A Preview is the text as it is shown: each live suggestion's words stand after those that they
// would replace, and its formats are set. With no such suggestion it is the text itself.
type Preview struct {
	s       *Threads
	table   *piece.Table // nil while it is the text itself
	text    piece.Text   // the table's, unless stale
	stale   bool
	insets  []inset   // in order
	styled  []styling // the suggestions whose formats are set
	tracked []*int    // positions that follow its edits

	// Follow, if set, is told of every edit to it.
	Follow func(*participant.Followed)
}

// An inset is a suggestion's words.
type inset struct {
	thread *Thread
	at     int // in the text
	size   int
	breaks bool
	before int // the sizes of those before it
}

type styling struct {
	thread   *Thread
	from, to int // in the text
}

// Text returns the text as it is shown.
func (p *Preview) Text() piece.Text {
	if p.table == nil {
		return p.s.me.Text()
	}
	if p.stale {
		p.text, p.stale = p.table.Snapshot(), false
	}
	return p.text
}

// Differs reports whether any position is another in the preview.
func (p *Preview) Differs() bool { return len(p.insets) > 0 }

// upTo returns the size of the first n insets.
func (p *Preview) upTo(n int) int {
	if n == 0 {
		return 0
	}
	return p.insets[n-1].before + p.insets[n-1].size
}

// After returns where a position of the text is shown: after any words that are suggested there.
func (p *Preview) After(pos int) int {
	return pos + p.upTo(sort.Search(len(p.insets), func(i int) bool { return p.insets[i].at > pos }))
}

// Before is After, but goes before such words.
func (p *Preview) Before(pos int) int { return p.After(pos-1) + 1 }

// Range returns where a range of the text is shown. It leaves out what is suggested at its ends.
func (p *Preview) Range(from, to int) (int, int) {
	from = p.After(from)
	return from, max(from, p.Before(to))
}

// Source returns the position in the text that a shown one stands for.
func (p *Preview) Source(shown int) int {
	n := sort.Search(len(p.insets), func(i int) bool { return p.insets[i].at+p.insets[i].before >= shown })
	if n == 0 {
		return shown
	}
	return max(p.insets[n-1].at, shown-p.upTo(n))
}

// An Inset is where a suggestion's words are shown.
type Inset struct {
	Thread   *Thread
	From, To int
	Breaks   bool // they hold a line end
}

// Insets yields those that touch the shown range [from, to], in order.
func (p *Preview) Insets(from, to int) iter.Seq[Inset] {
	return func(yield func(Inset) bool) {
		first := sort.Search(len(p.insets), func(i int) bool { return p.inset(i).To >= from })
		for i := first; i < len(p.insets) && p.inset(i).From <= to && yield(p.inset(i)); {
			i++
		}
	}
}

func (p *Preview) inset(i int) Inset {
	in := &p.insets[i]
	return Inset{in.thread, in.at + in.before, in.at + in.before + in.size, in.breaks}
}

// Of returns where a thread's own words are shown. The range is empty if it has none.
func (p *Preview) Of(t *Thread) Inset {
	for in := range p.Insets(p.Before(t.To), p.After(t.To)) {
		if in.Thread == t {
			return in
		}
	}
	return Inset{Thread: t, From: p.Before(t.To), To: p.Before(t.To)}
}

func (p *Preview) apply(f *participant.Followed) {
	if p.table != nil {
		_ = p.table.Apply(f.Edit) // it has been mapped to fit
	}
	p.stale = true
	for _, pos := range p.tracked {
		*pos = f.Edit.Map(*pos, false)
	}
	if p.Follow != nil {
		p.Follow(f)
	}
}

// follow makes an edit of the text's. Words that were suggested inside what it replaces go with that, until the next Settle.
func (p *Preview) follow(f *participant.Followed) {
	if p.table == nil {
		p.apply(f)
		return
	}
	e, shown := &f.Edit, *f
	shown.Edit.From, shown.Edit.To = p.Range(e.From, e.To)
	for i := range p.styled {
		s := &p.styled[i]
		s.from, s.to = e.Map(s.from, false), e.Map(s.to, true)
	}
	if !e.IsFormat() {
		first := sort.Search(len(p.insets), func(i int) bool { return p.insets[i].at > e.From })
		end, growth := first, e.Len()-(e.To-e.From)
		for end < len(p.insets) && p.insets[end].at < e.To {
			end++
		}
		for i := end; i < len(p.insets); i++ {
			p.insets[i].at += growth
		}
		if first < end {
			p.insets = slices.Delete(p.insets, first, end)
			p.sumFrom(first)
		}
	}
	p.apply(&shown)
}

func (p *Preview) sumFrom(first int) {
	for i := first; i < len(p.insets); i++ {
		p.insets[i].before = p.upTo(i)
	}
}

// unseat drops a thread's inset if that is out of place, or of order among those at its place.
func (p *Preview) unseat(t *Thread) {
	i := slices.IndexFunc(p.insets, func(in inset) bool { return in.thread == t })
	if i < 0 {
		return
	}
	misplaced := p.insets[i].at != t.To
	for j, other := range p.insets {
		misplaced = misplaced || other.at == t.To && j != i && j < i != (compare(other.thread, t) < 0)
	}
	if misplaced {
		p.write(i, piece.Text{})
	}
}

// show brings one thread's part of the preview up to date. All that have moved must be unseated first.
func (p *Preview) show(t *Thread) {
	if p.table == nil && !t.Live() {
		return
	} else if p.table == nil {
		p.table, p.stale = piece.NewTable(p.s.me.Text()), true
	}
	var words piece.Text
	if t.Live() {
		words = t.proposed
	}
	i := slices.IndexFunc(p.insets, func(in inset) bool { return in.thread == t })
	if i < 0 && words.Len() > 0 {
		i = sort.Search(len(p.insets), func(i int) bool {
			return p.insets[i].at > t.To || p.insets[i].at == t.To && compare(p.insets[i].thread, t) > 0
		})
		p.insets = slices.Insert(p.insets, i, inset{thread: t, at: t.To, before: p.upTo(i)})
	}
	if i >= 0 {
		p.write(i, words)
	}
	p.style(t)
	if len(p.insets)+len(p.styled) == 0 {
		p.table, p.text = nil, piece.Text{}
	}
}

// write makes an inset some words. With none, it drops the inset.
func (p *Preview) write(i int, words piece.Text) {
	in := p.inset(i)
	for _, e := range diff.Edits(p.table.Slice(in.From, in.To), words) {
		if !e.IsFormat() {
			p.insets[i].size += e.Len() - (e.To - e.From)
			p.sumFrom(i)
		}
		p.edit(e, in.From, in.Thread)
	}
	breaks, _ := words.LineAt(words.Len())
	p.insets[i].breaks = breaks > 0
	if words.Len() == 0 {
		p.insets = slices.Delete(p.insets, i, i+1)
	}
}

func (p *Preview) edit(e piece.Edit, shift int, by *Thread) {
	e.From, e.To = e.From+shift, e.To+shift
	p.apply(&participant.Followed{Edit: e, By: history.Stamp{Author: by.Opener.Author, Time: by.Opener.Time}, Suggested: true})
}

// style sets a suggestion's formats, and takes them off wherever it has left.
func (p *Preview) style(t *Thread) {
	var stale []styling
	if i := slices.IndexFunc(p.styled, func(s styling) bool { return s.thread == t }); i >= 0 {
		stale = append(stale, p.styled[i])
		p.styled = slices.Delete(p.styled, i, i+1)
	}
	if t.Live() && len(t.Formats()) > 0 {
		stale, p.styled = append(stale, styling{t, t.From, t.To}), append(p.styled, styling{t, t.From, t.To})
		slices.SortFunc(p.styled, func(a, b styling) int { return compare(a.thread, b.thread) })
	}
	for _, s := range stale {
		for s.from < s.to { // a stretch between two insets at a time
			end := s.to
			if next := sort.Search(len(p.insets), func(i int) bool { return p.insets[i].at > s.from }); next < len(p.insets) {
				end = min(end, p.insets[next].at)
			}
			at := p.After(s.from)
			for _, e := range diff.Edits(p.table.Slice(at, at+end-s.from), p.formatted(s.from, end)) {
				p.edit(e, at, t)
			}
			s.from = end
		}
	}
}

// formatted returns a range of the text, with every format that is suggested for it.
func (p *Preview) formatted(from, to int) piece.Text {
	table := piece.NewTable(p.s.me.Text().Slice(from, to))
	for _, s := range p.styled {
		for _, f := range s.thread.Formats() {
			if start, end := max(s.thread.From, from), min(s.thread.To, to); start < end {
				_ = table.Apply(piece.Edit{From: start - from, To: end - from, Key: f.Key, Value: f.Value}) // it has been cut to fit
			}
		}
	}
	return table.Snapshot()
}

// Clear makes the preview the text itself, until the next Settle.
func (p *Preview) Clear() {
	for _, t := range p.s.all {
		if fit := t.Fit; t.Live() {
			t.Fit = Unplaced
			p.show(t)
			t.Fit = fit
			p.s.placer.touch(t)
		}
	}
}
