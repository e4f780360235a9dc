package editing

import (
	"slices"
	"sort"
	"strings"

	"quire/layout"
	"quire/piece"
)

// maxColumnWidth keeps one long cell from filling every row with spaces.
const maxColumnWidth = 80

// A sourceRow is a line of a table's source.
type sourceRow struct {
	start  int // in the text
	line   string
	margin int      // the bytes of the lists and quotations around it
	cells  [][2]int // where the words of each are in the line
}

// A sourceColumn is how a column's cells are to be written.
type sourceColumn struct {
	width       int
	left, right bool // its rule has a colon there
}

// A movedCell is the words of a cell at [from, to), and where they will be.
type movedCell struct{ from, to, newFrom, newTo int }

// LineUpTable lines up the bars of the Markdown table at the first cursor, and reports whether there is one.
// It changes only blanks and rules, and adds the bars that rows lack.
func LineUpTable(s State) (r Result, found bool) {
	rows := tableAt(s, s.Selections[0].Head)
	if rows == nil {
		return Result{}, false
	}
	columns := columnsOf(rows)
	var edits []piece.Edit
	var moved []movedCell
	shift := 0
	for i, row := range rows {
		at, length := row.margin, row.margin // in the old line and the new
		change := func(to int, text string) {
			edits = appendDifference(edits, row.start+at, row.line[at:to], text)
			at, length = to, length+len(text)
		}
		gap := "|"
		for c, cell := range row.cells {
			before, words, after := columnAt(columns, c).format(row.words(c), i == 1)
			change(cell[0], gap+before)
			from := row.start + shift + length
			change(cell[1], words)
			moved, gap = append(moved, movedCell{row.start + cell[0], row.start + cell[1], from, from + len(words)}), after+"|"
		}
		for c := len(row.cells); c < len(columns); c++ {
			gap += strings.Repeat(" ", columns[c].width+2) + "|"
		}
		change(len(row.line), gap)
		shift += length - len(row.line)
	}
	r = s.Splice(edits)
	for i, sel := range s.Selections {
		r.Selections[i] = Selection{Anchor: followCell(moved, sel.Anchor, r.Selections[i].Anchor), Head: followCell(moved, sel.Head, r.Selections[i].Head)}
	}
	r.Selections, _ = Tidy(r.Selections, 0)
	return r, true
}

// followCell returns where a position among a cell's words goes, or otherwise, for any other position.
func followCell(moved []movedCell, pos, otherwise int) int {
	i := sort.Search(len(moved), func(i int) bool { return moved[i].to >= pos })
	if i == len(moved) || pos < moved[i].from {
		return otherwise
	}
	return min(moved[i].newFrom+pos-moved[i].from, moved[i].newTo)
}

// appendDifference appends the least edits that make now of old, which is at pos. They leave a bar where it is.
func appendDifference(edits []piece.Edit, pos int, old, now string) []piece.Edit {
	if i, j := strings.IndexByte(old, '|'), strings.IndexByte(now, '|'); i >= 0 && j >= 0 && old != now {
		return appendDifference(appendDifference(edits, pos, old[:i], now[:j]), pos+i+1, old[i+1:], now[j+1:])
	}
	for old != "" && now != "" && old[0] == now[0] {
		pos, old, now = pos+1, old[1:], now[1:]
	}
	for old != "" && now != "" && old[len(old)-1] == now[len(now)-1] {
		old, now = old[:len(old)-1], now[:len(now)-1]
	}
	if old == now {
		return edits
	}
	return append(edits, piece.Edit{From: pos, To: pos + len(old), Text: now})
}

// tableAt returns the rows of the table that holds a position, with its rule second, or nil.
func tableAt(s State, pos int) []sourceRow {
	var rows []sourceRow
	for start := s.LineStart(pos); ; start = s.LineStart(start - 1) {
		row, _ := rowAt(s, start)
		if row.cells == nil {
			break
		}
		rows = append(rows, row)
		if start == 0 {
			break
		}
	}
	if rows == nil {
		return nil
	}
	slices.Reverse(rows)
	for _, start := s.LineStop(pos); start < s.Text.Len(); {
		row, next := rowAt(s, start)
		if row.cells == nil || headOf(row.line).marker != "" {
			break
		}
		rows, start = append(rows, row), next
	}
	for i := 1; i < len(rows) && rows[i-1].start <= pos; i++ {
		if rows[i].isRule() && len(rows[i].cells) == len(rows[i-1].cells) && !inFence(s, rows[i].start) {
			return rows[i-1:]
		}
	}
	return nil
}

// rowAt returns the line that starts at a position, and where the next does. One with no bar has no cells.
func rowAt(s State, start int) (row sourceRow, next int) {
	end, next := s.LineStop(start)
	if end-start > longestRead {
		return row, next
	}
	row = sourceRow{start: start, line: s.read(start, end)}
	head := headOf(row.line)
	row.margin = len(head.margin)
	if rest := row.line[head.len():]; strings.HasPrefix(rest, "|") && strings.Count(rest, "|") > 1 { // otherwise a dash may be a cell
		row.margin = head.len()
	}
	if !strings.Contains(row.line, "|") {
		return row, next
	}
	from, stop := row.margin, len(strings.TrimRight(row.line, " \t"))
	if row.line[from] == '|' {
		from++
	}
	for to := from; from < stop; to++ {
		if to < stop && (row.line[to] != '|' || row.line[to-1] == '\\') {
			continue
		}
		words := strings.Trim(row.line[from:to], " \t")
		at := to - len(strings.TrimLeft(row.line[from:to], " \t"))
		if words == "" {
			at = min(from+1, to)
		}
		row.cells, from = append(row.cells, [2]int{at, at + len(words)}), to+1
	}
	return row, next
}

func (r sourceRow) words(cell int) string { return r.line[r.cells[cell][0]:r.cells[cell][1]] }

func (r sourceRow) isRule() bool {
	for c := range r.cells {
		if dashes := strings.TrimSuffix(strings.TrimPrefix(r.words(c), ":"), ":"); dashes == "" || strings.Trim(dashes, "-") != "" {
			return false
		}
	}
	return true
}

func columnsOf(rows []sourceRow) []sourceColumn {
	columns := make([]sourceColumn, len(rows[1].cells))
	for c := range columns {
		rule := rows[1].words(c)
		columns[c] = sourceColumn{len(":-:"), strings.HasPrefix(rule, ":"), strings.HasSuffix(rule, ":")}
	}
	for i, row := range rows {
		for c := range min(len(columns), len(row.cells)) {
			if width := layout.Width(row.words(c)); i != 1 && width <= maxColumnWidth {
				columns[c].width = max(columns[c].width, width)
			}
		}
	}
	return columns
}

// columnAt returns a column. A cell beyond the last has one with no width.
func columnAt(columns []sourceColumn, c int) sourceColumn {
	if c < len(columns) {
		return columns[c]
	}
	return sourceColumn{}
}

// format returns a cell's words, or its part of the rule, and the blanks on both sides.
func (c sourceColumn) format(old string, isRule bool) (before, words, after string) {
	if isRule {
		rule := []byte(strings.Repeat("-", c.width))
		if c.left {
			rule[0] = ':'
		}
		if c.right {
			rule[c.width-1] = ':'
		}
		return " ", string(rule), " "
	}
	spare, left := max(0, c.width-layout.Width(old)), 0
	switch {
	case old == "":
	case c.left && c.right:
		left = spare / 2
	case c.right:
		left = spare
	}
	return strings.Repeat(" ", 1+left), old, strings.Repeat(" ", 1+spare-left)
}
