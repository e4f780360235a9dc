package diff

import "strings"

// Marked returns after with what it lost in [-these marks-], and what it gained in
// {+these+}, as git's --word-diff=plain does. No mark reaches over a line's end, and a
// change of white space alone has none.
func Marked(before, after string) string {
	compare := Gaps
	if len(before)+len(after) > refineLimit {
		compare = Hunks
	}
	var out strings.Builder
	at := 0
	for _, h := range wholeFigures(before, after, compare(before, after)) {
		h = trimSpace(before, h)
		out.WriteString(before[at:h.From])
		at = h.To
		if old := before[h.From:h.To]; strings.TrimSpace(old+h.Text) == "" {
			out.WriteString(h.Text)
		} else {
			mark(&out, "[-", old, "-]")
			mark(&out, "{+", h.Text, "+}")
		}
	}
	out.WriteString(before[at:])
	return out.String()
}

// wholeFigures widens hunks until none starts or ends inside a figure such as 48,500.25. To merging, its groups stay separate words.
func wholeFigures(before, after string, hunks []Hunk) (wide []Hunk) {
	shift, done := 0, 0
	for i, h := range hunks {
		from, to, next := h.From, h.To, len(before)
		if i+1 < len(hunks) {
			next = hunks[i+1].From
		}
		for from > done && (inWordOrFigure(before, from) || inWordOrFigure(after, from+shift)) {
			from--
		}
		start := from + shift
		shift += h.Growth()
		for to < next && (inWordOrFigure(before, to) || inWordOrFigure(after, to+shift)) {
			to++
		}
		wide, done = add(wide, Hunk{from, to, after[start : to+shift]}), to
	}
	return wide
}

func inWordOrFigure(text string, at int) bool {
	digit := func(i int) bool { return i >= 0 && i < len(text) && text[i] >= '0' && text[i] <= '9' }
	joins := func(i int) bool { return digit(i-1) && digit(i+1) && (text[i] == ',' || text[i] == '.') }
	return joins(at) || joins(at-1) || at > 0 && at < len(text) && wordByte(text[at-1]) && wordByte(text[at])
}

// trimSpace drops the white space that both sides of h start or end with.
func trimSpace(before string, h Hunk) Hunk {
	same := func(a, b byte) bool { return a == b && strings.IndexByte(" \t\r\n", a) >= 0 }
	for h.From < h.To && h.Text != "" && same(before[h.From], h.Text[0]) {
		h.From, h.Text = h.From+1, h.Text[1:]
	}
	for h.From < h.To && h.Text != "" && same(before[h.To-1], h.Text[len(h.Text)-1]) {
		h.To, h.Text = h.To-1, h.Text[:len(h.Text)-1]
	}
	return h
}

func mark(out *strings.Builder, open, text, shut string) {
	for line := range strings.Lines(text) {
		words := strings.TrimRight(line, "\r\n")
		if words != "" {
			out.WriteString(open + words + shut)
		}
		out.WriteString(line[len(words):])
	}
}
