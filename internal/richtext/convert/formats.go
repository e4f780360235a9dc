package convert

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/docx"
	"quire/internal/richtext/html"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/plain"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A writer is a format that can be written.
type writer struct {
	name  string // for messages
	write func(blocks.Document) ([]byte, blocks.Losses)
}

// writerFor returns the writer for a file name, or false if there is none.
func writerFor(path string) (writer, bool) {
	switch extension(path) {
	case ".quire":
		return writer{"A .quire file", func(d blocks.Document) ([]byte, blocks.Losses) { return quirefile.Encode(d.Text()), nil }}, true
	case ".md", ".markdown":
		return writer{"Markdown", markdown.Write}, true
	case ".txt":
		return writer{"Plain text", func(d blocks.Document) ([]byte, blocks.Losses) { return plain.Write(markdown.Page(d)) }}, true
	case ".html", ".htm":
		title := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		return writer{"HTML", func(d blocks.Document) ([]byte, blocks.Losses) { return html.Write(markdown.Page(d), title) }}, true
	case ".docx":
		return writer{"Word", func(d blocks.Document) ([]byte, blocks.Losses) { return docx.Write(markdown.Page(d), "") }}, true
	}
	return writer{}, false
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Check returns an error if the names alone show that one file cannot be converted to another.
func Check(from, to string) error {
	if slices.Contains([]string{".docx", ".doc", ".odt", ".pdf", ".rtf", ".html", ".htm"}, extension(from)) {
		return fmt.Errorf("cannot convert from %s files; give a .quire, Markdown or plain text file", extension(from))
	}
	if _, ok := writerFor(to); !ok {
		return fmt.Errorf("cannot convert to %s; end its name in .docx, .html, .md, .txt or .quire", filepath.Base(to))
	}
	return nil
}

// translate returns the output of a job, given the bytes of its text. A copy to the
// same format does not go through blocks, and neither does a text that is stored as
// a .quire file, so they lose nothing.
func translate(job Job, source []byte) (data []byte, loss string) {
	from, to, text := schema.KindOf(job.From), schema.KindOf(job.To), job.Text
	if from == schema.Plain && !isFormatted(text) {
		if extension(job.To) == ".txt" {
			return source, ""
		}
		// The input's encoding and line endings do not apply to the output.
		text = piece.FromString(strings.ReplaceAll(string(source), "\r\n", "\n"))
	}
	var d blocks.Document
	switch {
	case from == schema.Markdown && to == schema.Markdown:
		return source, ""
	case from == schema.Markdown:
		d = markdown.Read(source)
	case to == schema.Quire:
		return quirefile.Encode(text), ""
	default:
		d = blocks.Of(text)
	}
	w, _ := writerFor(job.To)
	data, lost := w.write(d)
	if len(lost) > 0 {
		loss = w.name + " cannot hold: " + strings.Join(lost, ", ")
	}
	return data, loss
}

// isFormatted reports whether any byte of a text has a property.
func isFormatted(text piece.Text) bool {
	for run := range text.Runs(0, text.Len()) {
		if run.Props != (piece.Props{}) {
			return true
		}
	}
	return false
}
