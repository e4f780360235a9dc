package editing

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"quire/layout"
	"quire/piece"
)

// GuessIndent returns one step of a text's own indentation, or "" if it has none.
func GuessIndent(text piece.Text) string {
	sample, _ := text.Bytes(0, min(text.Len(), 32<<10)) // as much as can be read will do
	var steps [9]int
	tabs, spaces, last := 0, 0, 0
	for line := range strings.Lines(string(sample)) {
		words := strings.TrimLeft(line, " ")
		switch n := len(line) - len(words); {
		case strings.TrimSpace(line) == "" || strings.HasPrefix(words, "* ") && n%2 == 1: // the side of a comment
		case line[0] == '\t':
			tabs++
		default:
			if step := n - last; 1 < step && step < len(steps) {
				steps[step]++
			}
			last, spaces = n, spaces+min(n/2, 1)
		}
	}
	best := 0
	for step, count := range steps {
		if count > steps[best] {
			best = step
		}
	}
	if tabs > 0 && tabs >= spaces {
		return "\t"
	}
	return strings.Repeat(" ", best)
}

func (s State) unit() string { return cmp.Or(s.Unit, "\t") }

// NewLine breaks the line, and indents the next like it: one step more after an
// opening bracket, or what opens a block in the language. A closing bracket gets a line of its own.
func (s State) NewLine() Result {
	back := make([]int, len(s.Selections))
	r := s.Replace(func(i int, sel Selection) piece.Edit {
		from, to := sel.From(), sel.To()
		start := s.LineStart(from)
		indent := s.Indent(start)
		indent = indent[:min(len(indent), from-start)]
		e := piece.Edit{From: from, To: to, Text: s.LineEnd + indent}
		if end, _ := s.LineStop(to); from == start+len(indent) && to == end {
			e.From = start // blanks alone are not left behind
		}
		line := lineBefore(s, from)
		if s.Language == Make && isRule(line) {
			e.Text = s.LineEnd + "\t"
		} else if before := s.read(from-1, from); strings.ContainsAny(before, "{[(") || s.Language.opens(s.Language.code(line)) {
			e.Text += s.unit()
			if pair := before + s.read(to, to+1); pair == "{}" || pair == "[]" || pair == "()" {
				e.Text, back[i] = e.Text+s.LineEnd+indent, len(s.LineEnd+indent)
			}
		} else if end, _ := s.LineStop(to); to == end && s.Language.leaves(s.Language.code(line)) {
			e.Text = s.LineEnd + strings.TrimSuffix(indent, s.unit())
		}
		return e
	})
	for i, n := range back {
		r.Selections[i] = Cursor(r.Selections[i].Head - n)
	}
	return r
}

// Close types a closing bracket. Alone on its line, it takes the indent of the
// line that opened it.
func (s State) Close(bracket string) Result {
	return s.Replace(func(_ int, sel Selection) piece.Edit {
		e := piece.Edit{From: sel.From(), To: sel.To(), Text: bracket}
		if before := s.read(e.From-256, e.From); !strings.HasSuffix(strings.TrimRight(before, " \t"), "\n") {
			return e
		}
		if open, found := partnerOf(s, e.From, bracket[0]); found {
			e.From, e.Text = s.LineStart(e.From), s.Indent(s.LineStart(open))+bracket
		}
		return e
	})
}

// Tab indents the selected lines, or at a cursor goes to the next stop.
func (s State) Tab() Result {
	for _, sel := range s.Selections {
		if !sel.Empty() {
			return s.IndentLines()
		}
	}
	return s.Replace(func(_ int, sel Selection) piece.Edit {
		e := piece.Edit{From: sel.Head, To: sel.Head, Text: s.unit()}
		if start := s.LineStart(sel.Head); sel.Head-start < 1024 {
			e.Text = e.Text[layout.Width(s.read(start, sel.Head))%len(e.Text):]
		}
		return e
	})
}

// IndentLines moves the selected lines one step in.
func (s State) IndentLines() Result {
	var edits []piece.Edit
	lines := s.Lines()
	for _, start := range lines {
		if end, _ := s.LineStop(start); end > start || len(lines) == 1 {
			edits = append(edits, piece.Edit{From: start, To: start, Text: s.unit()})
		}
	}
	return s.spliceLines(edits)
}

// spliceLines is Splice, but a selection that starts a line goes on doing so.
func (s State) spliceLines(edits []piece.Edit) Result {
	r, follow := s.Splice(edits), mapper(edits)
	for i, sel := range s.Selections {
		switch start := follow(sel.From(), false); {
		case sel.Anchor < sel.Head:
			r.Selections[i].Anchor = start
		case sel.Head < sel.Anchor:
			r.Selections[i].Head = start
		}
	}
	return r
}

// OutdentLines moves them one step out.
func (s State) OutdentLines() Result {
	var edits []piece.Edit
	for _, start := range s.Lines() {
		indent, n := s.Indent(start), 1
		if spaces := len(indent) - len(strings.TrimLeft(indent, " ")); spaces > 0 {
			n = (spaces-1)%max(2, len(strings.ReplaceAll(s.unit(), "\t", "    "))) + 1
		}
		if indent != "" && layout.Snap(s.Text, start+n) == start+n {
			edits = append(edits, piece.Edit{From: start, To: start + n})
		}
	}
	return s.Splice(edits)
}

// Backspace deletes a grapheme, or in an indent of spaces, back to the stop before.
func (s State) Backspace() Result {
	return s.Erase(func(text piece.Text, pos int) int {
		if last := s.read(pos-2, pos); len(last) == 2 && last[0] < utf8.RuneSelf && ' ' < last[1] && last[1] < utf8.RuneSelf {
			return pos - 1 // the usual case, and much cheaper
		}
		before := s.read(pos-256, pos)
		spaces := len(before) - len(strings.TrimRight(before, " "))
		if step := len(s.unit()); step > 1 && spaces > 0 && (spaces == pos || s.read(pos-spaces-1, pos-spaces) == "\n") {
			return pos - (spaces-1)%step - 1
		}
		return lastTyped(text, pos)
	})
}

// Comment makes the selected lines comments, or code again if they all are.
func (s State) Comment(open, shut string) Result {
	type line struct{ start, words, end int }
	var lines []line
	all, least := true, 256
	starts := s.Lines()
	for _, start := range starts {
		l := line{start: start, words: start + len(s.Indent(start))}
		l.end, _ = s.LineStop(start)
		if l.words < l.end || len(starts) == 1 {
			lines, least = append(lines, l), min(least, l.words-start)
			all = all && s.read(l.words, l.words+len(open)) == open && l.end-l.words >= len(open+shut) && s.read(l.end-len(shut), l.end) == shut
		}
	}
	var edits []piece.Edit
	for _, l := range lines {
		first, last := piece.Edit{From: l.start + least, To: l.start + least, Text: open + " "}, piece.Edit{From: l.end, To: l.end, Text: " " + shut}
		if all {
			first, last = piece.Edit{From: l.words, To: l.words + len(open)}, piece.Edit{From: l.end - len(shut), To: l.end}
			if first.To < last.From && s.read(first.To, first.To+1) == " " && layout.NextGrapheme(s.Text, first.To) == first.To+1 {
				first.To++
			}
			if first.To < last.From && s.read(last.From-1, last.From) == " " {
				last.From--
			}
		}
		edits = append(edits, first)
		if shut != "" {
			edits = append(edits, last)
		}
	}
	return s.spliceLines(edits)
}
