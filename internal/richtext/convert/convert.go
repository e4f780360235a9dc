// Package convert turns a text from one kind of file into another.
//
// Every input becomes a text with properties. For HTML, Word and plain text,
// that is cut into blocks (blocks.go), which each writer walks once. No writer
// lets the text's own words, names or values become markup, and each says what
// it had to leave out.
package convert

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/storage/textfile"
	"quire/piece"
)

// ErrExists is the error for an output that is there and may not be replaced.
var ErrExists = errors.New("it exists")

// A Job is one conversion. The endings of From and To tell their kinds.
type Job struct {
	From, To  string
	Text      piece.Text // From as the editor holds it: for Markdown, its source
	Overwrite bool
}

// A target is a kind of file that can be written.
type target struct {
	name  string
	write func(text piece.Text, title string) (data []byte, lost []string)
}

func targetOf(path string) (target, bool) {
	switch ending(path) {
	case ".quire":
		return target{"A .quire file", func(t piece.Text, _ string) ([]byte, []string) { return quirefile.Encode(t), nil }}, true
	case ".md", ".markdown":
		return target{"Markdown", func(t piece.Text, _ string) ([]byte, []string) { return markdown.Write(t) }}, true
	case ".txt":
		return target{"Plain text", writePlain}, true
	case ".html", ".htm":
		return target{"HTML", writeHTML}, true
	case ".docx":
		return target{"Word", writeWord}, true
	}
	return target{}, false
}

func ending(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Check tells from the names alone why one file cannot be converted to another.
func Check(from, to string) error {
	if slices.Contains([]string{".docx", ".doc", ".odt", ".pdf", ".rtf", ".html", ".htm"}, ending(from)) {
		return fmt.Errorf("cannot convert from %s files; give a .quire, Markdown or plain text file", ending(from))
	}
	if _, ok := targetOf(to); !ok {
		return fmt.Errorf("cannot convert to %s; end its name in .docx, .html, .md, .txt or .quire", filepath.Base(to))
	}
	return nil
}

// Run writes the output, or leaves what was there whole. It returns a sentence
// that says what the output cannot hold, or "" if it holds everything.
func Run(fsys textfile.FS, job Job) (loss string, err error) {
	if err := Check(job.From, job.To); err != nil {
		return "", err
	}
	if sameFile(fsys, job.From, job.To) {
		return "", fmt.Errorf("%s is the file being converted; give the output another name", filepath.Base(job.To))
	}
	if _, err := fsys.Stat(job.To); err == nil && !job.Overwrite {
		return "", fmt.Errorf("cannot write %s: %w", job.To, ErrExists)
	}
	data, loss, err := render(job)
	if err != nil {
		return "", fmt.Errorf("cannot convert %s: %w", filepath.Base(job.From), err)
	}
	if err := save(fsys, job.To, data); err != nil {
		return "", err
	}
	return loss, nil
}

func sameFile(fsys textfile.FS, a, b string) bool {
	first, errA := fsys.Resolve(a)
	second, errB := fsys.Resolve(b)
	if errA == nil && errB == nil && first == second {
		return true
	}
	// Hard links, and names that differ in case where that does not count.
	one, _ := textfile.StampOf(fsys, a)
	other, _ := textfile.StampOf(fsys, b)
	return one == other && one.Inode != 0
}

func render(job Job) (data []byte, loss string, err error) {
	if job.Text.Len() > textfile.MaxWhole {
		return nil, "", fmt.Errorf("it is over %d MiB; split it into smaller files", textfile.MaxWhole>>20)
	}
	source, err := job.Text.Bytes(0, job.Text.Len())
	if err != nil {
		return nil, "", err
	}
	text := job.Text
	switch kind := schema.KindOf(job.From); {
	case kind == schema.Markdown && schema.KindOf(job.To) == kind:
		return source, "", nil
	case kind == schema.Markdown:
		text = markdown.Read(source)
	case kind == schema.Quire || formatted(text):
	case ending(job.To) == ".txt":
		return source, "", nil
	default: // the input's encoding and line ends are not the output's
		text = piece.FromString(strings.ReplaceAll(string(source), "\r\n", "\n"))
	}
	to, _ := targetOf(job.To)
	data, lost := to.write(text, strings.TrimSuffix(filepath.Base(job.To), filepath.Ext(job.To)))
	if len(lost) > 0 {
		loss = to.name + " cannot hold: " + strings.Join(lost, ", ")
	}
	return data, loss, nil
}

func formatted(text piece.Text) bool {
	for run := range text.Runs(0, text.Len()) {
		if run.Props != (piece.Props{}) {
			return true
		}
	}
	return false
}

func save(fsys textfile.FS, path string, data []byte) error {
	pending, err := textfile.Prepare(fsys, path, bytes.NewReader(data), textfile.Options{NoHash: true})
	if err == nil {
		defer pending.Abort()
		_, err = pending.Commit()
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot save %s: its folder does not exist; make that first", path)
	}
	return err
}

// losses lists what an output cannot hold, each thing once.
type losses []string

func (l *losses) add(what string) {
	if !slices.Contains(*l, what) {
		*l = append(*l, what)
	}
}
