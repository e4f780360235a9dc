package convert

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/docx"
	"quire/internal/richtext/html"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/plain"
)

// A writer is a format that can be written.
type writer struct {
	name    string // for messages
	threads bool   // it holds them
	write   func(content) ([]byte, blocks.Losses, error)
}

// writerFor returns the writer for a job's output, or false if there is none.
func writerFor(ctx context.Context, job Job) (writer, bool) {
	title := strings.TrimSuffix(filepath.Base(job.To), filepath.Ext(job.To))
	sure := func(data []byte, lost blocks.Losses) ([]byte, blocks.Losses, error) { return data, lost, nil }
	switch extension(job.To) {
	case ".quire":
		return writer{"A .quire file", true, content.asQuire}, true
	case ".md", ".markdown":
		return writer{"Markdown", false, func(c content) ([]byte, blocks.Losses, error) { return sure(markdown.Write(c.Document)) }}, true
	case ".txt":
		return writer{"Plain text", false, func(c content) ([]byte, blocks.Losses, error) { return sure(plain.Write(markdown.Page(c.Document))) }}, true
	case ".html", ".htm":
		return writer{"HTML", false, func(c content) ([]byte, blocks.Losses, error) {
			return sure(html.Write(markdown.Page(c.Document), title))
		}}, true
	case ".docx":
		return writer{"Word", true, func(c content) ([]byte, blocks.Losses, error) {
			return sure(docx.Write(markdown.Page(c.markedUp()), c.version))
		}}, true
	case ".pdf":
		return writer{"PDF", false, func(c content) ([]byte, blocks.Losses, error) {
			return writePDF(ctx, markdown.Page(c.Document), title)
		}}, true
	}
	return writer{}, false
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// IsWord reports whether a file's name says that it is Word's. It is read from the disk, since it is no text.
func IsWord(path string) bool { return extension(path) == ".docx" }

// Check returns an error if the names alone show that one file cannot be converted to another.
func Check(from, to string) error {
	if extension(from) == ".doc" {
		return fmt.Errorf("cannot convert from old .doc files; save %s as .docx in Word or LibreOffice", filepath.Base(from))
	} else if slices.Contains([]string{".odt", ".pdf", ".rtf"}, extension(from)) {
		return fmt.Errorf("cannot convert from %s files; give a .docx, .html, .quire, Markdown or plain text file", extension(from))
	}
	if _, ok := writerFor(context.Background(), Job{To: to}); !ok {
		return fmt.Errorf("cannot convert to %s; end its name in .docx, .pdf, .html, .md, .txt or .quire", filepath.Base(to))
	}
	return nil
}
