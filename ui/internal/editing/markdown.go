package editing

import (
	"slices"
	"strings"

	"quire/piece"
)

// Markdown stays source, so formatting it adds and removes marks.

// Surround puts marks around each selection, or takes them away if they are
// there. At a cursor it opens a pair to type in, or steps out of one.
func Surround(s State, open, shut string) Result {
	var edits []piece.Edit
	var inside, outside []int // cursors to move back into a new pair, and on past an old one
	for i, sel := range s.Selections {
		from, to := trimmed(s, sel)
		if to-from >= len(open)+len(shut) && marked(s, from+len(open), to-len(shut), open, shut) {
			from, to = from+len(open), to-len(shut)
		}
		free := 0
		if len(edits) > 0 {
			free = edits[len(edits)-1].To
		}
		switch {
		case from < free:
		case from-len(open) >= free && marked(s, from, to, open, shut):
			edits = append(edits, piece.Edit{From: from - len(open), To: from}, piece.Edit{From: to, To: to + len(shut)})
		case from < to:
			edits = append(edits, piece.Edit{From: from, To: from, Text: open}, piece.Edit{From: to, To: to, Text: shut})
		case !sel.Empty():
		case s.read(to, to+len(shut)) == shut && strings.TrimSpace(s.read(to-1, to)) != "" && s.read(to-1, to) != shut[:1]:
			outside = append(outside, i)
		default:
			edits, inside = append(edits, piece.Edit{From: to, To: to, Text: open + shut}), append(inside, i)
		}
	}
	r := s.Splice(edits)
	for _, i := range inside {
		r.Selections[i] = Cursor(r.Selections[i].Head - len(shut))
	}
	for _, i := range outside {
		r.Selections[i] = Cursor(r.Selections[i].Head + len(shut))
	}
	return r
}

// trimmed leaves out a selection's outer blanks, beside which a mark is none.
func trimmed(s State, sel Selection) (from, to int) {
	from, to = sel.From(), sel.To()
	for from < to && strings.TrimSpace(s.read(from, from+1)) == "" {
		from++
	}
	for from < to && strings.TrimSpace(s.read(to-1, to)) == "" {
		to--
	}
	return from, to
}

func marked(s State, from, to int, open, shut string) bool {
	if s.read(from-len(open), from) != open || s.read(to, to+len(shut)) != shut {
		return false
	}
	// Two stars are bold, and only a third makes that italic too.
	return open != "*" || s.read(from-2, from) != "**" || s.read(from-3, from) == "***"
}

// Prefix makes each selected line start with a mark, such as "## " or "- ", in
// place of any other. If the first has it already, or the mark is "", they lose it.
func Prefix(s State, mark string) Result {
	var edits []piece.Edit
	lines := s.Lines()
	for i, start := range lines {
		from := start + len(s.Indent(start))
		old := lineMark(s.read(from, from+12))
		if i == 0 && (old == mark || mark == "1. " && strings.HasSuffix(old, ". ")) {
			mark = ""
		}
		if end, _ := s.LineStop(from); old != mark && (from < end || len(lines) == 1) {
			edits = append(edits, piece.Edit{From: from, To: from + len(old), Text: mark})
		}
	}
	return s.Splice(edits)
}

func lineMark(line string) string {
	mark, _, found := strings.Cut(line, " ")
	digits, numbered := strings.CutSuffix(mark, ".")
	switch {
	case !found || mark == "":
		return ""
	case slices.Contains([]string{"-", "*", "+", ">"}, mark), len(mark) <= 6 && strings.Trim(mark, "#") == "",
		numbered && digits != "" && strings.Trim(digits, "0123456789") == "":
		return mark + " "
	}
	return ""
}

// Fence makes the selected lines a block of code, or ordinary lines again.
func Fence(s State) Result {
	const fence = "```"
	var edits []piece.Edit
	for _, r := range s.paragraphs() {
		from, to := r.From(), min(r.To(), s.Text.Len())
		end, _ := s.LineStop(max(from, r.To()-1))
		above := s.LineStart(max(0, from-1))
		_, below := s.LineStop(to)
		switch n := len(edits); {
		case n > 0 && above < edits[n-1].To:
		case from > 0 && s.read(above, above+3) == fence && s.read(to, to+3) == fence:
			edits = append(edits, piece.Edit{From: above, To: from}, piece.Edit{From: to, To: below})
		case from == end:
			edits = append(edits, piece.Edit{From: from, To: from, Text: fence + s.LineEnd + s.LineEnd + fence})
		default:
			edits = append(edits, piece.Edit{From: from, To: from, Text: fence + s.LineEnd}, piece.Edit{From: end, To: end, Text: s.LineEnd + fence})
		}
	}
	return s.Splice(edits)
}

// Unmark removes the marks of emphasis and code in and around each selection,
// or at a cursor, the mark that starts its line.
func Unmark(s State) Result {
	if s.Selections[0].Empty() {
		return Prefix(s, "")
	}
	var edits []piece.Edit
	done := 0
	for _, sel := range s.Selections {
		from, to := max(sel.From(), done), sel.To()
		for from > done && strings.ContainsAny(s.read(from-1, from), "*~`") {
			from--
		}
		for strings.ContainsAny(s.read(to, to+1), "*~`") {
			to++
		}
		for text, i := s.read(from, to), 0; i < len(text); i++ {
			bullet := i+1 < len(text) && text[i+1] == ' ' && (i == 0 || text[i-1] <= ' ')
			if strings.IndexByte("*~`", text[i]) >= 0 && !bullet {
				edits = append(edits, piece.Edit{From: from + i, To: from + i + 1})
			}
		}
		done = to
	}
	return s.Splice(edits)
}
