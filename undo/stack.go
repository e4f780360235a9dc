package undo

import (
	"slices"

	"quire/piece"
)

const (
	maxLayers   = 1 << 19
	maxUnfolded = 1024
)

// A Stack follows every edit of a text, and works out how to undo and redo one
// author's steps. It changes only by following, so following a document's
// history again rebuilds it. The zero value is empty.
type Stack struct {
	undo, redo pile

	// While a step that undoes another is being followed: the pile that the
	// undone step came from, and the edits that were due and that have come.
	reverting ID
	source    direction
	expected  delta
	arrived   []trace
}

// A direction names one of a stack's piles. A pointer would not survive a copy.
type direction uint8

const (
	neither direction = iota
	undoing
	redoing
)

func (s *Stack) pile(d direction) *pile {
	if d == redoing {
		return &s.redo
	}
	return &s.undo
}

// A pile is a list of layers, oldest first. Each begins at the text that the
// one before ends at, and the last ends at the present.
type pile []layer

// A layer is some edits of mine that belong to one step, and then the edits
// that others made until my next.
type layer struct {
	step    ID
	inverse delta   // of my earlier edits
	mine    []trace // my later ones
	folded  delta   // their earlier edits
	theirs  []trace // their later ones
}

// A trace is as much of an edit as undoing needs. Turning it into a delta is
// put off, because most steps are never undone.
type trace struct {
	hunk
	key, value string
	old        piece.Text
}

func traceOf(e piece.Edit, old piece.Text) trace {
	return trace{hunk{e.From, e.To - e.From, e.Len()}, e.Key, e.Value, old}
}

func (t *trace) forward() delta {
	d := make(delta, 0, 3).with(part{n: t.pos})
	if t.key != "" {
		return d.with(part{n: t.removed, sets: map[string]string{t.key: ""}})
	}
	return d.with(part{verb: insert, n: t.added}).with(part{verb: remove, n: t.removed})
}

func (t *trace) backward() delta {
	d := make(delta, 0, 3).with(part{n: t.pos})
	if t.key == "" {
		return d.with(part{verb: insert, n: t.removed, text: t.old}).with(part{verb: remove, n: t.added})
	}
	for run := range t.old.Runs(0, t.removed) {
		p := part{n: run.To - run.From}
		if old := run.Props.Get(t.key); old != t.value {
			p.sets = map[string]string{t.key: old}
		}
		d = d.with(p)
	}
	return d
}

func forward(traces []trace) delta {
	return byClusters(traces, remove, func(traces []trace) delta {
		return composeAll(0, len(traces), func(i int) delta { return traces[i].forward() })
	})
}

func backward(traces []trace) delta {
	return byClusters(traces, insert, func(traces []trace) delta {
		return composeAll(0, len(traces), func(i int) delta { return traces[len(traces)-1-i].backward() })
	})
}

// byClusters returns whole(traces). If they move steadily down the text, as a
// command's do, it joins the deltas of those that touch, in linear time. Gone
// is the verb for bytes that the edits removed.
func byClusters(traces []trace, gone verb, whole func([]trace) delta) delta {
	for i := range traces {
		if traces[i].key != "" || i > 0 && traces[i].pos < traces[i-1].pos {
			return whole(traces)
		}
	}
	out, covered := make(delta, 0, 2*len(traces)), 0
	for len(traces) > 0 {
		n := 0
		for end := traces[0].pos; n < len(traces) && traces[n].pos <= end; n++ {
			end = max(end-traces[n].removed, traces[n].pos) + traces[n].added
		}
		for i, p := range whole(traces[:n]) {
			if i == 0 {
				p.n -= covered
			}
			out = out.with(p)
			if p.verb != gone {
				covered += p.n
			}
		}
		traces = traces[n:]
	}
	return out
}

// Theirs follows an edit that is not mine to undo.
func (s *Stack) Theirs(e piece.Edit) {
	s.finishRevert()
	t := traceOf(e, piece.Text{})
	s.undo.addTheirs(t)
	s.redo.addTheirs(t)
}

// Mine follows an edit of mine. Old is the edit's range as it was before, and
// meta is that of the edit's change. Its Step must be set, as that is what
// tells one step from the next.
func (s *Stack) Mine(e piece.Edit, old piece.Text, meta Meta) {
	if meta.Step != s.reverting {
		s.finishRevert()
		s.startRevert(meta)
	}
	t, target := traceOf(e, old), &s.undo
	switch s.source {
	case neither:
		s.redo = nil
	case undoing:
		target = &s.redo
	}
	if s.source != neither {
		s.arrived = appendTrace(s.arrived, t)
	}
	target.addMine(meta.Step, t)
}

func (s *Stack) startRevert(meta Meta) {
	if meta.Undoes == (ID{}) {
		return
	}
	for _, d := range []direction{undoing, redoing} {
		p := s.pile(d)
		if top := p.rebaseTop(); top != nil && top.step == meta.Undoes {
			s.reverting, s.source, s.expected = meta.Step, d, top.inverse
			p.pop()
			return
		}
	}
}

// finishRevert checks that an undo did what this stack would have done. One
// that another window made may not have, and the older steps then no longer fit.
func (s *Stack) finishRevert() {
	if s.source == neither {
		return
	}
	if !slices.Equal(s.expected.hunks(), forward(s.arrived).hunks()) {
		*s.pile(s.source) = nil
	}
	s.reverting, s.source, s.expected, s.arrived = ID{}, neither, nil, nil
}

// Undo returns my last step that has any effect left, and the edits that take
// it back, or no edits if there is none. Make them a new step whose Undoes is
// that one.
func (s *Stack) Undo() (ID, []piece.Edit) { return s.next(&s.undo) }

// Redo is like Undo, for the steps that undid others since my last plain step.
func (s *Stack) Redo() (ID, []piece.Edit) { return s.next(&s.redo) }

func (s *Stack) next(p *pile) (ID, []piece.Edit) {
	s.finishRevert()
	// Settling decides ties between insertions. History does not record that
	// somebody asked, so asking must leave the pile as it is. Copying all of it
	// would make undoing a long day's work quadratic.
	for n := 4; ; n *= 2 {
		scratch, whole := slices.Clone((*p)[max(0, len(*p)-n):]), n >= len(*p)
		top := scratch.rebaseTop()
		switch {
		case len(scratch) < 2 && !whole: // the step may start further down
		case top == nil:
			return ID{}, nil
		default:
			return top.step, top.inverse.edits()
		}
	}
}

func (p pile) top() *layer {
	if len(p) == 0 {
		return nil
	}
	return &p[len(p)-1]
}

func (p *pile) pop() { *p = slices.Delete(*p, len(*p)-1, len(*p)) }

func (p *pile) addMine(step ID, t trace) {
	top := p.top()
	if top == nil || top.step != step || len(top.theirs)+len(top.folded) > 0 {
		if len(*p) >= maxLayers {
			p.joinOlderHalf()
		}
		*p = append(*p, layer{step: step})
		top = p.top()
	}
	if n := len(top.mine) - 1; n >= 0 && t.goesOnFrom(&top.mine[n]) {
		top.mine[n].added += t.added
		return
	}
	top.mine = appendTrace(top.mine, t)
}

// goesOnFrom reports whether t only adds to the end of what last inserted, as
// the letters of a word do.
func (t *trace) goesOnFrom(last *trace) bool {
	return t.key == "" && last.key == "" && t.removed == 0 && t.pos == last.pos+last.added
}

// joinOlderHalf bounds the pile by making its older steps one, so that undoing
// everything still reaches the start. It cuts between two steps.
func (p *pile) joinOlderHalf() {
	n := len(*p) / 2
	for n < len(*p) && (*p)[n].step == (*p)[n-1].step {
		n++
	}
	older := slices.Clone((*p)[:n])
	for i := range older {
		older[i].step = older[n-1].step
	}
	older.rebaseTop()
	*p = slices.Replace(*p, 0, n, older...)
}

// appendTrace doubles, where append would copy a long step many times over.
func appendTrace(traces []trace, t trace) []trace {
	if len(traces) == cap(traces) {
		traces = slices.Grow(traces, len(traces))
	}
	return append(traces, t)
}

func (p pile) addTheirs(t trace) {
	if top := p.top(); top != nil {
		top.theirs = append(top.theirs, t)
		if len(top.theirs) > maxUnfolded+len(top.folded) {
			top.fold()
		}
	}
}

func (l *layer) fold() {
	if len(l.theirs) > 0 {
		l.folded, l.theirs = compose(l.folded, forward(l.theirs)), nil
	}
}

// rebaseTop makes the top step one layer whose inverse applies to the present
// text, and returns it. Others' edits sink below the step, as if they had come
// first. Steps that others have left nothing of are dropped.
func (p *pile) rebaseTop() *layer {
	for p.top() != nil {
		step := p.top().step
		var inverses []delta
		for p.top() != nil && p.top().step == step {
			inverses = append(inverses, p.lift())
		}
		inverse := composeAll(0, len(inverses), func(i int) delta { return inverses[i] })
		if slices.ContainsFunc(inverse, func(p part) bool { return p.verb != retain || len(p.sets) > 0 }) {
			*p = append(*p, layer{step: step, inverse: inverse})
			return p.top()
		}
	}
	return nil
}

// lift takes off the top layer, and returns its inverse in the present text.
func (p *pile) lift() delta {
	l := *p.top()
	p.pop()
	l.fold()
	inverse := l.wholeInverse()
	if len(l.folded) == 0 {
		return inverse
	}
	inverse, theirs := transform(inverse, l.folded)
	if below := p.top(); below != nil {
		below.fold()
		below.folded = compose(below.folded, theirs)
	}
	return inverse
}

// wholeInverse takes back all my edits in a layer, in the text that they left.
func (l *layer) wholeInverse() delta {
	if len(l.inverse) == 0 {
		return backward(l.mine)
	}
	return compose(backward(l.mine), l.inverse)
}
