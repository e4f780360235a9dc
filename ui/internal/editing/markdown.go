package editing

import (
	"slices"
	"strings"

	"quire/piece"
)

// Markdown stays source, so formatting it adds and removes marks.

// Surround puts marks around the words on each line of each selection, or takes them away
// if they are all there. At a cursor it opens a pair to type in, or steps out of one.
func Surround(s State, open, shut string) Result {
	var edits []piece.Edit
	var inside, outside []int // cursors to move back into a new pair, and on past an old one
	s.Selections = slices.Clone(s.Selections)
	for i, sel := range s.Selections {
		free, to := 0, sel.To()
		if len(edits) > 0 {
			free = edits[len(edits)-1].To
		}
		switch {
		case !sel.Empty():
			parts := wordsByLine(s, sel)
			edits = append(edits, toggleMarks(s, parts, open, shut, free)...)
			if len(parts) > 0 && parts[0].From() > sel.From() && strings.TrimSpace(s.read(sel.From(), parts[0].From())) != "" {
				s.Selections[i] = startingAt(sel, parts[0].From())
			}
		case to < free:
		case to-len(open) >= free && marked(s, to, to, open, shut):
			edits = append(edits, piece.Edit{From: to - len(open), To: to}, piece.Edit{From: to, To: to + len(shut)})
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

func startingAt(sel Selection, from int) Selection {
	if sel.Anchor < sel.Head {
		return Selection{Anchor: from, Head: sel.Head}
	}
	return Selection{Anchor: sel.Anchor, Head: from}
}

// wordsByLine returns the part of a selection on each line, without the marks that start the line.
func wordsByLine(s State, sel Selection) (parts []Selection) {
	for start := s.LineStart(sel.From()); start < sel.To(); {
		end, next := s.LineStop(start)
		head := s.read(start, min(end, start+longestHead))
		words := afterMarks(head)
		if hashes := lineMark(words); strings.HasPrefix(hashes, "#") {
			words = words[len(hashes):]
		}
		from, to := max(sel.From(), start+len(head)-len(words)), min(sel.To(), end)
		if from < to && fenceOf(words) == "" && !isThematicBreak(head) {
			from, to = trimmed(s, Selection{Anchor: from, Head: to})
			if from < to {
				parts = append(parts, Selection{Anchor: from, Head: to})
			}
		}
		if next == start {
			break
		}
		start = next
	}
	if last := len(parts) - 1; last > 0 { // the inner ends have their marks, so the outer ends need theirs
		for strings.ContainsAny(s.read(parts[0].Anchor-1, parts[0].Anchor), "*~`") {
			parts[0].Anchor--
		}
		for strings.ContainsAny(s.read(parts[last].Head, parts[last].Head+1), "*~`") {
			parts[last].Head++
		}
	}
	return parts
}

// toggleMarks returns the edits that mark the parts that are not marked, or if all are, that unmark
// them. None starts before free.
func toggleMarks(s State, parts []Selection, open, shut string, free int) []piece.Edit {
	if len(parts) == 0 || parts[0].From() < free {
		return nil
	}
	unmark := func(part Selection) []piece.Edit {
		from, to := withinMarks(s, part, open, shut)
		if from-len(open) < free || !marked(s, from, to, open, shut) {
			return nil
		}
		return []piece.Edit{{From: from - len(open), To: from}, {From: to, To: to + len(shut)}}
	}
	var adds, removals []piece.Edit
	for _, part := range parts {
		if edits := unmark(part); edits != nil {
			removals = append(removals, edits...)
		} else {
			adds = append(adds, piece.Edit{From: part.From(), To: part.From(), Text: open}, piece.Edit{From: part.To(), To: part.To(), Text: shut})
		}
	}
	if adds == nil {
		return removals
	}
	if whole := unmark(Selection{Anchor: parts[0].From(), Head: parts[len(parts)-1].To()}); removals == nil && whole != nil {
		return whole // one pair around a paragraph of several lines
	}
	return adds
}

// withinMarks leaves out the marks at a range's ends. Stars go all together, since their number says what they mean.
func withinMarks(s State, part Selection, open, shut string) (from, to int) {
	from, to = part.From(), part.To()
	if strings.Trim(open, "*") == "" {
		open, shut = "*", "*"
	}
	for again := true; again && to-from >= len(open) && s.read(from, from+len(open)) == open; again = open == "*" {
		from += len(open)
	}
	for again := true; again && to-from >= len(shut) && s.read(to-len(shut), to) == shut; again = shut == "*" {
		to -= len(shut)
	}
	return from, to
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
