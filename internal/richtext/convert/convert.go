// Package convert turns one kind of file into another. It keeps no state.
//
// It chooses a reader and a writer by the files' names, and saves the result. The
// readers and writers do no I/O, but that of PDF, which runs another program. A conversion that fails leaves the old output as it was.
package convert

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/internal/app/bounded"
	"quire/internal/review/exchange"
	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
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

// Render returns the output, and a sentence as Run does. A copy to the same format does not go through blocks, and so loses nothing.
func Render(ctx context.Context, job Job) (data []byte, loss string, err error) {
	if job.Text.Len() > bounded.MaxText {
		return nil, "", fmt.Errorf("it is over %d MiB; split it into smaller files", bounded.MaxText>>20)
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
