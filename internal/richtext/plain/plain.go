// Package plain writes blocks as plain text. It keeps no state between calls, and
// does no I/O. Plain text needs no reader of its own: blocks.Of gives its blocks.
package plain

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const indentStep = "    "

type writer struct {
	page        *blocks.Page
	lost        blocks.Losses
	hasContents bool
}

// Write returns a page as one line for each paragraph, with list markers and indents,
// and names what that cannot hold. The address of a link or an image follows its text.
// Tables are lined up with spaces, and the footnotes come last.
func Write(page *blocks.Page) ([]byte, blocks.Losses) {
	w := writer{page: page, lost: page.Lost}
	var out bytes.Buffer
	w.blocks(&out, page.Blocks)
	if len(page.Notes) > 0 {
		out.WriteByte('\n')
	}
	for _, note := range page.Notes {
		var own bytes.Buffer
		w.blocks(&own, note.Blocks)
		writeHanging(&out, markOf(note)+" ", strings.TrimSuffix(own.String(), "\n"))
	}
	if page.About.Title != "" || page.About.Author != "" {
		w.lost.Add("the document's title and author")
	}
	if len(page.Remarks) > 0 {
		w.lost.Add("comments and tracked changes")
	}
	return out.Bytes(), w.lost
}

func (w *writer) blocks(out *bytes.Buffer, all []blocks.Block) {
	for _, b := range all {
		if b.Kind == blocks.Table {
			writeHanging(out, prefixOf(b), w.table(b))
		} else {
			writeHanging(out, prefixOf(b), w.text(b))
		}
	}
}

// writeHanging writes lines, the first after a prefix and the rest under the first.
func writeHanging(out *bytes.Buffer, prefix, lines string) {
	out.WriteString(prefix)
	out.WriteString(strings.ReplaceAll(lines, "\n", "\n"+strings.Repeat(" ", len(prefix))))
	out.WriteByte('\n')
}

func markOf(note *blocks.Note) string { return "[" + strconv.Itoa(note.Number) + "]" }

// prefixOf returns what comes before a block's text: its indent and its markers.
func prefixOf(b blocks.Block) string {
	prefix := strings.Repeat(indentStep, b.Effective.Indent())
	switch {
	case b.Item && b.List().Numbered:
		prefix += strconv.Itoa(b.Number) + ". "
	case b.Item && b.Effective.Task() == "":
		prefix += "- "
	case b.Kind == blocks.Rule:
		prefix += "* * *"
	case b.IsEmpty():
		prefix = ""
	}
	switch b.Effective.Task() {
	case schema.ToDo:
		prefix += "[ ] "
	case schema.Done:
		prefix += "[x] "
	}
	if b.Direct.IsQuoted() {
		prefix += "> "
	}
	return prefix
}

// text returns the text of a block, and records the formatting that is lost.
func (w *writer) text(b blocks.Block) string {
	if b.Style != schema.Body && b.Style != schema.Quotation || w.page.Styles.Style(b.Style) != (piece.Props{}) {
		w.lost.Add("styles")
	}
	switch b.Direct.Alignment() {
	case schema.Centre, schema.Right, schema.Justify:
		if b.Direct.Place().Table == "" { // a table lines up its own cells
			w.lost.Add("alignment")
		}
	}
	var text strings.Builder
	for link, group := range blocks.ByLink(b.Spans) {
		for _, s := range group {
			text.WriteString(w.span(s))
			w.recordLosses(s)
		}
		if link != "" && strings.TrimPrefix(link, "mailto:") != blocks.TextOf(group) {
			text.WriteString(" <" + link + ">")
		}
	}
	return text.String()
}

func (w *writer) span(s blocks.Span) string {
	switch {
	case s.Note != nil:
		return markOf(s.Note)
	case s.Picture != nil:
		w.lost.Add("pictures (their descriptions are kept)")
		return strings.TrimSuffix("[Picture: "+s.Text, ": ") + "]"
	case s.Image != "":
		w.lost.Add("images")
		return s.Text + " <" + s.Image + ">"
	case s.Field() == schema.PageBreak:
		return "\f"
	case s.Field() == schema.Contents:
		return w.contents()
	}
	return s.Text
}

func (w *writer) recordLosses(s blocks.Span) {
	for _, key := range blocks.AppearanceKeys() {
		switch value := s.Props.Get(key); {
		case value == "" || value == schema.Off:
		case key == schema.Script:
			w.lost.Add("superscript and subscript")
		default:
			w.lost.Add(key)
		}
	}
}

// contents returns a line for each heading. It does so only once, or many fields and many headings would make a huge file.
func (w *writer) contents() string {
	if w.hasContents {
		w.lost.Add("further tables of contents")
		return ""
	}
	w.hasContents = true
	headings := w.page.Contents()
	top, lines := math.MaxInt, make([]string, len(headings))
	for _, b := range headings {
		top = min(top, blocks.HeadingLevel(b.Style))
	}
	for i, b := range headings {
		lines[i] = strings.Repeat(indentStep, blocks.HeadingLevel(b.Style)-top) + b.Text()
	}
	return strings.Join(lines, "\n")
}
