// Package convert turns one kind of file into another. It keeps no state.
//
// It chooses a reader and a writer by the files' names, and saves the result. The
// readers and writers do no I/O. A conversion that fails leaves the old output as it was.
package convert

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"

	"quire/internal/storage/textfile"
	"quire/piece"
)

// ErrExists is the error for an output file that exists and may not be replaced.
var ErrExists = errors.New("it exists")

// A Job is one conversion. The endings of From and To give their formats.
type Job struct {
	From, To  string
	Text      piece.Text // From as the editor holds it: for Markdown, its source
	Overwrite bool
}

// Run converts a file. It returns a sentence that says what the output cannot hold,
// or "" if it holds everything.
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
	// This finds hard links, and names that differ only in case on a disk that ignores case.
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
	data, loss = translate(job, source)
	return data, loss, nil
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
