package piece

// A tip is where the last edit ended. Most edits go on from there, and only
// lengthen or shorten the piece before it, which needs no search.
type tip struct {
	pos  int
	path []*entry // from the root to that piece; empty until needed, and once the tree changes
}

func (p *tip) moveTo(pos int) { p.pos, p.path = pos, p.path[:0] }

// atTip makes an edit that only types or backspaces at the tip, and reports
// whether it could.
func (t *Table) atTip(e *Edit) bool {
	typed, erased := len(e.Text), e.To-e.From
	if e.To != t.tip.pos || e.To == 0 || (typed == 0) == (erased == 0) || e.Shared.top != nil {
		return false
	}
	if len(t.tip.path) == 0 && !t.findTip() {
		return false
	}
	p := t.tip.path[len(t.tip.path)-1]
	var lines int
	end := p.off + p.size
	switch {
	case erased > 0 && erased < min(p.size, memoryBlock) && p.source.store == nil:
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
	t.tip.pos += typed - erased
	return true
}

// findTip opens the path to the piece that ends at the tip, if one does.
func (t *Table) findTip() bool {
	e, pos := &t.root, t.tip.pos
	for t.tip.path = append(t.tip.path, e); e.child != nil; t.tip.path = append(t.tip.path, e) {
		n := t.writer.open(e)
		var i int
		i, pos = n.find(pos)
		e = &n.entries[i]
	}
	if pos < e.size {
		t.tip.path = t.tip.path[:0]
	}
	return pos == e.size
}
