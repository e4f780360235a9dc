package editing

import "strings"

// longestHead is as much of a line as is searched for the marks that start it.
const longestHead = 256

// A lineHead is the marks that start a line of Markdown, each with the blanks after it.
type lineHead struct {
	margin string // the indent, and the marks of quotations
	marker string // of a list's item
	box    string // of a task
}

func (h lineHead) len() int { return len(h.margin) + len(h.marker) + len(h.box) }

func headOf(line string) (h lineHead) {
	rest := strings.TrimLeft(line, " \t>")
	h.margin = line[:len(line)-len(rest)]
	digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
	switch {
	case digits == len(rest) || isThematicBreak(rest):
	case digits == 0 && strings.IndexByte("-*+", rest[0]) >= 0, 0 < digits && digits <= 9 && strings.IndexByte(".)", rest[digits]) >= 0:
		h.marker = withBlanks(rest, digits+1)
	}
	rest = rest[len(h.marker):]
	if h.marker != "" && len(rest) >= 3 && rest[0] == '[' && strings.IndexByte(" xX", rest[1]) >= 0 && rest[2] == ']' {
		h.box = withBlanks(rest, 3)
		if len(rest) == 3 {
			h.box = rest
		}
	}
	return h
}

// withBlanks returns a line's first n bytes and the blanks after them, or "" if there are no blanks.
func withBlanks(line string, n int) string {
	end := len(line) - len(strings.TrimLeft(line[n:], " \t"))
	if end == n {
		return ""
	}
	return line[:end]
}

// afterMarks returns a line without the marks of all the lists and quotations that it starts.
func afterMarks(line string) string {
	for n := headOf(line).len(); n > 0; n = headOf(line).len() {
		line = line[n:]
	}
	return line
}

func isThematicBreak(line string) bool {
	line = strings.TrimSpace(line)
	return line != "" && strings.IndexByte("-*_", line[0]) >= 0 && strings.Trim(line, line[:1]+" \t") == "" && strings.Count(line, line[:1]) >= 3
}

// fenceOf returns the backticks or tildes with which some words open or close a block of code, or "".
func fenceOf(words string) string {
	if !strings.HasPrefix(words, "```") && !strings.HasPrefix(words, "~~~") {
		return ""
	}
	rest := strings.TrimLeft(words, words[:1])
	if words[0] == '`' && strings.Contains(rest, "`") {
		return ""
	}
	return words[:len(words)-len(rest)]
}

// inFence reports whether the line that starts at pos is in a block of code. So that a key
// costs little in a huge file, it takes the text far above to be outside one.
func inFence(s State, pos int) bool {
	var open string
	for line := range strings.SplitSeq(s.read(pos-longestRead, pos), string(s.breakByte())) {
		if !strings.Contains(line, "```") && !strings.Contains(line, "~~~") {
			continue
		}
		if open == "" {
			open = fenceOf(afterMarks(line[:min(len(line), longestHead)]))
		} else if words := strings.Trim(line, " \t\r>"); strings.HasPrefix(words, open) && fenceOf(words) == words {
			open = ""
		}
	}
	return open != ""
}
