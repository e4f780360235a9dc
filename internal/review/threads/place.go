package threads

import (
	"slices"
	"unicode/utf8"

	"quire/internal/review/remark"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/undo"
)

// A Placer keeps each thread on its words.
type Placer struct {
	s *Threads

	unplaced []*Thread
	noted    *remark.Places // from an earlier opening, until they have been used
	dirty    []*Thread      // whose words or records have changed since the last settle
	found    []*Thread      // by their words, since then
	lost     int            // no fewer than the open threads that are Gone

	addedFrom, addedTo int  // the text that was added since the last settle, while any is lost
	unnoted            bool // a thread has been placed from its anchor since Places was last taken

	// The open threads that are placed, in order, and the longest of their ranges. An edit that touches none keeps both right.
	ordered []*Thread
	longest int
	sorted  bool

	// The text that was last searched, so that many threads cost one copy.
	haystack     string
	haystackFrom int
}

func (p *Placer) changed(t *Thread, anchored bool) {
	if anchored && t.anchor() != nil {
		if !slices.Contains(p.unplaced, t) {
			p.unplaced = append(p.unplaced, t)
		}
		t.Fit = Unplaced
	}
	p.touch(t)
}

func (p *Placer) in(from, to int) (found []*Thread) {
	if !p.sorted {
		p.ordered = slices.DeleteFunc(p.ordered, func(t *Thread) bool {
			t.ordered = t.IsOpen() && t.Fit != Unplaced
			return !t.ordered
		})
		slices.SortFunc(p.ordered, inTextOrder) // nearly so already
		p.longest, p.sorted = 0, len(p.dirty) == 0
		for _, t := range p.ordered {
			p.longest = max(p.longest, t.To-t.From)
		}
	}
	first, _ := slices.BinarySearchFunc(p.ordered, from-p.longest, func(t *Thread, pos int) int { return t.From - pos })
	for _, t := range p.ordered[first:] {
		if t.From > to {
			break
		} else if t.To >= from {
			found = append(found, t)
		}
	}
	return found
}

func (p *Placer) touch(t *Thread) {
	if !t.ordered {
		t.ordered, p.ordered = true, append(p.ordered, t)
	}
	p.sorted = false
	if !t.dirty {
		t.dirty, p.dirty = true, append(p.dirty, t)
	}
}

func (p *Placer) follow(e *piece.Edit) {
	p.haystack = ""
	growth := 0
	if !e.IsFormat() {
		growth = e.Len() - (e.To - e.From)
	}
	for _, t := range p.s.all {
		switch {
		case t.To+t.reach < e.From || t.Fit == Unplaced:
		case t.From-t.reach > e.To:
			t.From, t.To = t.From+growth, t.To+growth
		default:
			p.move(t, e)
		}
	}
	if p.lost == 0 || e.IsFormat() {
		return
	}
	if p.addedFrom < p.addedTo {
		p.addedFrom, p.addedTo = min(e.Map(p.addedFrom, false), e.From), max(e.Map(p.addedTo, true), e.From+e.Len())
	} else {
		p.addedFrom, p.addedTo = e.From, e.From+e.Len()
	}
}

// move follows an edit that touches a thread. A place between two bytes is gone when both are.
func (p *Placer) move(t *Thread, e *piece.Edit) {
	p.touch(t)
	if e.IsFormat() {
		return
	}
	if t.Fit != Gone && e.From < t.To && t.From < e.To {
		if e.From <= t.From && t.To <= e.To {
			t.Fit = Gone
		}
		t.search = t.search || t.Fit == Gone || e.To-e.From+e.Len() > utf8.UTFMax // a key moves no words away
	}
	t.From, t.To = ranges.Exclusive.Map(e, t.From, t.To)
}

func (p *Placer) settle() {
	if len(p.unplaced) > 0 && p.s.me.Queued() == 0 {
		p.placeNoted()
		p.unplaced = slices.DeleteFunc(p.unplaced, p.place)
	} else if len(p.unplaced) > 0 { // what the user has just made cannot wait for the inbox
		heads := p.s.me.Replica().Heads()
		p.unplaced = slices.DeleteFunc(p.unplaced, func(t *Thread) bool { return t.anchor() != nil && slices.Equal(t.anchor().Heads, heads) && p.place(t) })
	}
	// A key does not bring words back. That goes by all that was added, since one undo may come as one edit or as many.
	if p.addedTo-p.addedFrom > 1 {
		p.findInAdded()
	}
	p.addedFrom, p.addedTo = 0, 0
	for _, t := range p.dirty {
		if t.search && t.IsOpen() && t.Fit != Unplaced && (t.Fit == Gone || p.s.me.Text().Slice(t.From, t.To).String() != string(t.anchor().Quote)) {
			p.find(t, t.From-remark.Reach, t.To+remark.Reach)
		}
		if t.Fit == Gone && t.IsOpen() {
			p.lost++
		}
		t.dirty, t.search = false, false
		t.judge(p.s.me.Text())
	}
	for _, t := range p.dirty {
		p.s.preview.unseat(t)
	}
	for _, t := range p.dirty {
		p.s.preview.show(t)
	}
	p.dirty, p.haystack = p.dirty[:0], ""
	if len(p.found) > 0 {
		p.tellOfMoves()
	}
}

// settleUnedited is settle between the threads of a batch, which keeps the copy of the text for the next.
func (p *Placer) settleUnedited() {
	haystack, from := p.haystack, p.haystackFrom
	p.settle()
	p.haystack, p.haystackFrom = haystack, from
}

// tellOfMoves anchors afresh the threads that were found in a new place. Once their words
// have been edited there, nobody who starts from the old anchor could find them.
func (p *Placer) tellOfMoves() {
	found := p.found
	p.found = nil
	for _, t := range found {
		if t.Fit == Here && t.IsOpen() && p.s.Role() == Editor && !slices.Equal(t.anchor().Heads, p.s.me.Replica().Heads()) {
			r := p.s.newRecord(remark.Move)
			r.Thread, r.Of, r.Round, r.Anchor = t.ID, t.Opener.Rev, max(t.round(), t.Opener.Round), p.anchorAt(t.From, t.To)
			r.Anchor.Moves = t.anchor().Moves + 1
			_, _ = p.s.post(r) // without it, the words still tell
		}
	}
	p.settle()
}

func (p *Placer) findInAdded() {
	from, to := p.addedFrom, p.addedTo
	p.lost, p.addedFrom, p.addedTo = 0, 0, 0
	for _, t := range p.s.all {
		if t.Fit == Gone && t.IsOpen() && !p.find(t, from-t.anchor().Span(), to+t.anchor().Span()) {
			p.lost++
		}
	}
}

// find moves a thread to its words, if they are in a range. To the text, a move is a deletion and an insertion.
func (p *Placer) find(t *Thread, from, to int) bool {
	a := t.anchor()
	if a.Unique == 0 {
		return false
	}
	text, from := p.between(from, to)
	at, found := a.Find(text)
	if found {
		if t.Fit == Gone || t.From != from+at {
			p.found = append(p.found, t)
		}
		t.From, t.To, t.Fit = from+at, from+at+len(a.Quote), Here
		p.touch(t)
	}
	return found
}

// between returns as much of a range as the text has, and where that starts.
func (p *Placer) between(from, to int) (string, int) {
	text := p.s.me.Text()
	to = min(to, text.Len())
	from = max(0, min(from, to))
	if from < p.haystackFrom || to > p.haystackFrom+len(p.haystack) {
		end := to
		if p.haystack != "" { // threads mostly come in the order of the text
			end = min(to+remark.Reach, text.Len())
		}
		p.haystack, p.haystackFrom = text.Slice(from, end).String(), from
	}
	return p.haystack[from-p.haystackFrom : to-p.haystackFrom], from
}

// place reports whether a thread is placed. Only an open one is worth reading the history for.
func (p *Placer) place(t *Thread) bool {
	a := t.anchor()
	switch {
	case t.Fit != Unplaced || a == nil:
	case p.locate(t, a.Heads, a.From, a.To, a.Gone):
		p.unnoted = true
	case !t.IsOpen() || p.s.me.HasHistory() || !p.has(a.Heads) || p.s.owner.Recall():
		return false
	default: // only its words can tell
		end := p.s.me.Text().Len()
		t.From, t.To, t.Fit, t.search = min(a.From, end), min(a.From, end), Gone, true
		p.touch(t)
	}
	return true
}

func (p *Placer) has(heads []undo.ID) bool {
	all := p.s.me.Replica().Vector()
	return !slices.ContainsFunc(heads, func(id undo.ID) bool { return !all.Has(id) })
}

// locate puts a thread on what is left of a range in a version, and reports whether that version can be reached.
func (p *Placer) locate(t *Thread, heads []undo.ID, from, to int, gone bool) bool {
	replica := p.s.me.Replica()
	at, ok := replica.Locate(heads, from)
	if !ok {
		return false
	}
	t.From, t.To, t.Fit, t.search = at[0], at[0], Here, from < to || gone
	if from < to {
		left, _ := replica.Surviving(heads, from, to)
		gone = len(left) == 0
		if !gone {
			last := left[len(left)-1]
			t.From, t.To = left[0].Is, last.Is+last.Len
		}
	} else if a := t.anchor(); a.Before != "" && a.After != "" {
		neighbours, _ := replica.Surviving(heads, from-1, from+1)
		gone = gone || len(neighbours) == 0
	}
	if gone {
		t.Fit, t.search = Gone, true
	}
	p.touch(t)
	return true
}

func (p *Placer) placeNoted() {
	if p.noted == nil || p.s.me.Replica().Waiting() > 0 && !p.has(p.noted.Heads) {
		return
	}
	for _, at := range p.noted.Threads {
		if t := p.s.Get(at.Thread); t != nil && t.Fit == Unplaced && t.anchor() != nil && at.Rev == t.Opener.Rev && at.Round == t.round() {
			p.locate(t, p.noted.Heads, at.From, at.To, at.Gone)
		}
	}
	p.noted = nil
}

// Remember gives the places that an earlier opening noted. Call it before the first Settle.
func (p *Placer) Remember(places *remark.Places) { p.noted = places }

// Places returns where the threads are now, or nil if there are none.
func (p *Placer) Places() *remark.Places {
	p.unnoted = false
	places := &remark.Places{Heads: p.s.me.Replica().Heads()}
	for _, t := range p.s.all {
		if t.Fit != Unplaced && t.Listed() {
			places.Threads = append(places.Threads, remark.Place{Thread: t.ID, Rev: t.Opener.Rev, Round: t.round(), From: t.From, To: t.To, Gone: t.Fit == Gone})
		}
	}
	if len(places.Threads) == 0 {
		return nil
	}
	return places
}

// Unnoted reports whether the last Places lacks a thread.
func (p *Placer) Unnoted() bool { return p.unnoted }

// anchorAt returns the anchor of a range in the present text.
func (p *Placer) anchorAt(from, to int) *remark.Anchor {
	a := remark.Quoting(p.s.me.Text(), from, to)
	a.Heads = p.s.me.Replica().Heads()
	around, _ := p.between(from-remark.Reach, to+remark.Reach)
	a.MarkUnique(around)
	return a
}

// anchorAgain is anchorAt for a range that may have the words of an older anchor. A key then needs no search.
func (p *Placer) anchorAgain(old *remark.Anchor, from, to int) *remark.Anchor {
	a := remark.Quoting(p.s.me.Text(), from, to)
	if a.Quote != old.Quote || a.Before != old.Before || a.After != old.After {
		return p.anchorAt(from, to)
	}
	a.Heads, a.Unique = p.s.me.Replica().Heads(), old.Unique
	return a
}
