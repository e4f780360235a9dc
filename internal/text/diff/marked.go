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
	for _, h := range compare(before, after) {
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
