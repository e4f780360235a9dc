package layout

// align moves the cells of a line that was laid out at the left.
func (l *Line) align(a Align, width int) {
	if a == Left {
		return
	}
	// Blanks at a soft break do not count, so long as they stay on screen.
	// Those at a paragraph's end do, or typing one would show nothing.
	inked, slack, room := l.Cells, width-l.endCol, width-l.endCol
	if !l.Last {
		for room++; len(inked) > 0 && inked[len(inked)-1].blank(); inked = inked[:len(inked)-1] {
			slack += inked[len(inked)-1].Width
		}
	}
	if a == Centre {
		slack /= 2
	}
	slack = min(slack, room)
	switch {
	case slack <= 0:
	case a != Justify:
		for i := range l.Cells {
			l.Cells[i].Col += slack
		}
		l.endCol += slack
	case !l.Last:
		l.stretch(len(inked), slack)
	}
}

// stretch shares slack among the spaces between the words of the first n cells.
func (l *Line) stretch(n, slack int) {
	first, gaps := 0, 0
	for first < n && l.Cells[first].blank() {
		first++
	}
	for i := first; i < n; i++ {
		if l.Cells[i].Kind == Space {
			gaps++
		}
	}
	added := 0
	for i := first; i < len(l.Cells); i++ {
		c := &l.Cells[i]
		c.Col += added
		if c.Kind == Space && gaps > 0 {
			extra := (slack - added) / gaps
			c.Width, added, gaps = c.Width+extra, added+extra, gaps-1
		}
	}
	l.endCol += added
}
