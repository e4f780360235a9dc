package runner

import (
	"context"

	"quire/internal/review/threads"
	"quire/internal/workspace"
	"quire/ui/internal/job"
)

func threadsIn(ctx context.Context, w *workspace.Workspace, dir string) (all []job.Thread, err error) {
	files, err := workspace.Threads{Workspace: w}.Files(dir)
	for _, path := range files {
		d, done, unreadable := w.Peek(path, false)
		if unreadable != nil {
			continue // opening it says why
		}
		for _, t := range d.Review().Where((*threads.Thread).IsOpen) {
			line, _ := d.Text().LineAt(t.From)
			all = append(all, job.Thread{ID: t.ID, Path: path, Line: line + 1, Words: t.Summary()})
		}
		done()
		if ctx.Err() != nil {
			break
		}
	}
	return all, err
}
