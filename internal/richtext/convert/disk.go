//go:build !js

package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"quire/internal/app/bounded"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/pdf"
	"quire/internal/storage/textfile"
)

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
	data, loss, err := Render(ctx, job)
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

func readFile(path string) ([]byte, error) { return bounded.ReadFile(path, largestWord) }

func writePDF(ctx context.Context, page *blocks.Page, title string) ([]byte, blocks.Losses, error) {
	return pdf.Write(ctx, page, title)
}
