package piece

// A tip is where the last edit ended. Most edits go on from there, and only
// lengthen or shorten a piece beside it, which needs no search.
type tip struct {
	pos   int
	path  []*entry // from the root to that piece; empty until needed, and once the tree changes
	ahead bool     // that piece starts at the tip, and does not end there
}

func (p *tip) moveTo(pos int) { p.pos, p.path = pos, p.path[:0] }

// atTip makes an edit that only types or deletes at the tip, and reports
// whether it could.
func (t *Table) atTip(e *Edit) bool {
	typed, erased := len(e.Text), e.To-e.From
	if e.To != t.tip.pos && e.From != t.tip.pos || e.To == 0 || (typed == 0) == (erased == 0) || e.Shared.top != nil {
		return false
	}
	ahead := e.To > t.tip.pos
	if (len(t.tip.path) == 0 || t.tip.ahead != ahead) && !t.findTip(ahead) {
		return false
	}
	p := t.tip.path[len(t.tip.path)-1]
	var lines int
	end := p.off + p.size
	switch {
	case erased > 0 && erased < min(p.size, memoryBlock) && p.source.store == nil:
		if ahead {
			p.off += erased
			end = p.off
		}
		lines = -countLines(p.source.data[end-erased : end])
	case typed > 0 && p.source == t.buffer && end == t.used && end+typed <= bufferSize && p.props == e.Props:
		t.used += copy(t.buffer.data[end:], e.Text)
		lines = countLines(t.buffer.data[end:t.used])
	default:
		return false
	}
	for _, above := range t.tip.path {
		above.size += typed - erased
		above.lines += int64(lines)
	}
	t.tip.pos = e.From + typed
	return true
}

// findTip opens the path to the piece that ends at the tip, or with ahead the one
// that starts there, if one does.
func (t *Table) findTip(ahead bool) bool {
	e, pos := &t.root, t.tip.pos
	if ahead {
		pos++
	}
	for t.tip.path = append(t.tip.path[:0], e); e.child != nil; t.tip.path = append(t.tip.path, e) {
		n := t.writer.open(e)
		var i int
		i, pos = n.find(pos)
		e = &n.entries[i]
	}
	found := ahead && pos == 1 || !ahead && pos == e.size
	if !found {
		t.tip.path = t.tip.path[:0]
	}
	t.tip.ahead = ahead
	return found
}
