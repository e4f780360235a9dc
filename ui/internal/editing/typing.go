package editing

import (
	"bytes"
	"slices"
	"strings"

	"quire/piece"
)

// Type replaces each selection by text.
func (s State) Type(text string) Result {
	return s.Replace(func(_ int, sel Selection) piece.Edit { return piece.Edit{From: sel.From(), To: sel.To(), Text: text} })
}

// Erase deletes each selection, or from an empty one to where step goes.
func (s State) Erase(step func(piece.Text, int) int) Result {
	r := s.Replace(func(_ int, sel Selection) piece.Edit {
		if sel.Empty() {
			sel.Head = withinPlace(s, sel.Head, step(s.Text, sel.Head))
		}
		return piece.Edit{From: sel.From(), To: sel.To()}
	})
	if len(r.Edits) == 0 { // at a cell's edge the cursor stays, or a key that is held would go on into the next
		r.Selections = slices.Clone(s.Selections)
	}
	return r
}

// Copy returns the text of each selection that is not empty. It shares pieces,
// so a gigabyte costs what a word does.
func (s State) Copy() (parts []piece.Text) {
	for _, sel := range s.Selections {
		if !sel.Empty() {
			parts = append(parts, s.Text.Slice(sel.From(), sel.To()))
		}
	}
	return parts
}

// Paste replaces the selections by what Copy returned: one part each if there
// are as many, and otherwise all the parts, a line to each.
func (s State) Paste(parts []piece.Text) Result {
	if len(parts) != len(s.Selections) {
		parts = []piece.Text{AsLines(parts, s.LineEnd)}
	}
	return s.Replace(func(i int, sel Selection) piece.Edit {
		return piece.Edit{From: sel.From(), To: sel.To(), Shared: parts[i%len(parts)]}
	})
}

// Join returns the parts as one text.
func Join(parts []piece.Text, between string) piece.Text {
	if len(parts) == 0 {
		return piece.Text{}
	}
	table := piece.NewTable(parts[0])
	for _, part := range parts[1:] {
		_ = table.Apply(piece.Edit{From: table.Len(), To: table.Len(), Text: between, Shared: part}) // the end always fits
	}
	return table.Snapshot()
}

// AsLines returns the parts as one text, in which each starts a line.
func AsLines(parts []piece.Text, lineEnd string) piece.Text {
	if len(parts) == 0 {
		return piece.Text{}
	}
	table := piece.NewTable(parts[0])
	for i, part := range parts[1:] {
		e := piece.Edit{From: table.Len(), To: table.Len(), Text: lineEnd, Shared: part}
		if last, _ := parts[i].Bytes(max(0, parts[i].Len()-1), parts[i].Len()); bytes.ContainsAny(last, "\r\n") {
			e.Text = ""
		}
		_ = table.Apply(e) // the end always fits
	}
	return table.Snapshot()
}

// WithLineEnds returns text with each CRLF, CR and LF turned into end. It makes
// a single copy, since a paste may be large.
func WithLineEnds(text []byte, end string) string {
	pairs := bytes.Count(text, []byte("\r\n"))
	ends := bytes.Count(text, []byte("\r")) + bytes.Count(text, []byte("\n")) - pairs
	var b strings.Builder
	b.Grow(len(text) - pairs + ends*(len(end)-1))
	for range ends {
		at := bytes.IndexAny(text, "\r\n")
		b.Write(text[:at])
		b.WriteString(end)
		if bytes.HasPrefix(text[at:], []byte("\r\n")) {
			at++
		}
		text = text[at+1:]
	}
	b.Write(text)
	return b.String()
}
