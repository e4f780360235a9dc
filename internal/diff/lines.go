package diff

import "strings"

// Lines is [Hunks] in whole lines.
func Lines(before, after string) []Hunk {
	if before == after {
		return nil
	}
	m := &matcher{work: workLimit}
	return m.compare(before, after, lineLength)
}

// Apply returns a text with ascending hunks applied.
func Apply(text string, hunks []Hunk) string {
	var out strings.Builder
	at := 0
	for _, h := range hunks {
		out.WriteString(text[at:h.From])
		out.WriteString(h.Text)
		at = h.To
	}
	out.WriteString(text[at:])
	return out.String()
}

// Growth returns by how much h lengthens a text.
func (h Hunk) Growth() int { return len(h.Text) - (h.To - h.From) }
