// Package convert turns one kind of file into another. It keeps no state.
//
// It chooses a reader and a writer by the files' names, and saves the result. The
// readers and writers do no I/O, but that of PDF, which runs another program. A conversion that fails leaves the old output as it was.
package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/review/exchange"
	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/internal/storage/textfile"
	"quire/piece"
)

// ErrExists is the error for an output file that exists and may not be replaced.
var ErrExists = errors.New("it exists")

// A Job is one conversion. The endings of From and To give their formats.
type Job struct {
	From, To  string
	Text      piece.Text       // From as the editor holds it: for Markdown, its source. A Word file is read from the disk instead.
	Records   []*remark.Record // its threads and pictures, as they are exported
	Overwrite bool
}

// Run converts a file. It returns a sentence that says what the output cannot hold,
// or "" if it holds everything.
func Run(ctx context.Context, fsys textfile.FS, job Job) (loss string, err error) {
	if err := Check(job.From, job.To); err != nil {
		return "", err
	}
	if sameFile(fsys, job.From, job.To) {
		return "", fmt.Errorf("%s is the file being converted; give the output another name", filepath.Base(job.To))
	}
	if _, err := fsys.Stat(job.To); err == nil && !job.Overwrite {
		return "", fmt.Errorf("cannot write %s: %w", job.To, ErrExists)
	}
	data, loss, err := render(ctx, job)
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
	// This finds hard links, and names that differ only in case on a disk that ignores case.
	one, _ := textfile.StampOf(fsys, a)
	other, _ := textfile.StampOf(fsys, b)
	return one == other && one.Inode != 0
}

// render returns the output. A copy to the same format does not go through blocks, and so loses nothing.
func render(ctx context.Context, job Job) (data []byte, loss string, err error) {
	if job.Text.Len() > textfile.MaxWhole {
		return nil, "", fmt.Errorf("it is over %d MiB; split it into smaller files", textfile.MaxWhole>>20)
	}
	w, _ := writerFor(ctx, job)
	from, to := schema.KindOf(job.From), schema.KindOf(job.To)
	isText := from == schema.Plain && !isFormatted(job.Text) && !slices.Contains([]string{".docx", ".html", ".htm"}, extension(job.From))
	switch {
	case from == schema.Markdown && to == schema.Markdown, isText && extension(job.To) == ".txt":
		data, err = job.Text.Bytes(0, job.Text.Len())
		return data, sentence(w.name, unheld(exchange.Threads(job.Records))), err
	case to == schema.Quire && (from == schema.Quire || from == schema.Plain && isFormatted(job.Text)):
		data, err = encode(job.Text, job.Records)
		return data, "", err
	}
	c, err := read(job)
	if err != nil {
		return nil, "", err
	}
	unread, threads := sentence("Quire", c.lost), unheld(c.threads)
	data, lost, err := w.write(c)
	if !w.threads {
		lost = append(lost, threads...)
	}
	loss = sentence(w.name, lost)
	if unread != "" && loss != "" {
		unread += ". "
	}
	return data, unread + loss, err
}

func sentence(holder string, lost blocks.Losses) string {
	if len(lost) == 0 {
		return ""
	}
	return holder + " cannot hold: " + strings.Join(lost, ", ")
}

func save(fsys textfile.FS, path string, data []byte) error {
	pending, err := textfile.Prepare(fsys, path, bytes.NewReader(data), textfile.Options{NoHash: true})
	if err == nil {
		defer pending.Abort()
		_, err = pending.Commit()
	}
	if errors.Is(err, textfile.ErrNoFolder) {
		return fmt.Errorf("cannot save %s: its folder does not exist; make that first", path)
	}
	return err
}
