package editing

import (
	"fmt"
	"strconv"
	"strings"

	"quire/piece"
)

// ContinueList is Enter in an item of a list or in a quotation: it starts the next item or line.
// On an empty one it ends the list or the quotation. It reports false, and Enter should do as
// usual, unless every selection is after the marks of such a line, and outside fenced code.
func ContinueList(s State) (r Result, inList bool) {
	edits := make([]piece.Edit, len(s.Selections))
	for i, sel := range s.Selections {
		start := s.LineStart(sel.From())
		end, _ := s.LineStop(sel.From())
		head := headOf(s.read(start, min(end, start+longestHead)))
		if head.marker == "" && !strings.Contains(head.margin, ">") || sel.From() < start+head.len() || inFence(s, start) {
			return Result{}, false
		}
		if start+head.len() == end && sel.Empty() {
			edits[i] = piece.Edit{From: start, To: end, Text: head.ended(s, start)}
		} else {
			edits[i] = piece.Edit{From: sel.From(), To: sel.To() + len(s.Indent(sel.To())), Text: s.LineEnd + head.next()}
		}
	}
	return s.Replace(func(i int, _ Selection) piece.Edit { return edits[i] }), true
}

// next returns the marks of the line that follows.
func (h lineHead) next() string {
	marker := h.marker
	rest := strings.TrimLeft(marker, "0123456789")
	if n, err := strconv.Atoi(marker[:len(marker)-len(rest)]); err == nil {
		marker = fmt.Sprintf("%0*d%s", len(marker)-len(rest), n+1, rest)
	}
	if h.box != "" {
		marker += "[ ] "
	}
	return h.margin + marker
}

// ended returns what replaces an empty line that starts at pos: the marks of the quotations that go
// on. A blank line comes first, without which Markdown would join what is typed next to the line above.
func (h lineHead) ended(s State, pos int) string {
	margin := h.margin
	if h.marker == "" {
		margin = margin[:strings.LastIndexByte(margin, '>')]
	}
	blank := strings.TrimRight(margin, " \t")
	margin = margin[:min(len(margin), len(blank)+1)]
	if blank == "" {
		margin = ""
	}
	if above := s.read(max(s.LineStart(max(0, pos-1)), pos-longestHead), pos); strings.TrimSpace(above) == strings.TrimSpace(blank) || pos == 0 {
		return margin
	}
	return blank + s.LineEnd + margin
}
