package runner

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"sync"
	"time"

	"quire/internal/app/child"
	"quire/ui/internal/job"
)

// Of a command's output, the first lines are told as they come, and the last ones at its end.
const (
	firstLines  = 5000
	lastLines   = 500
	longestLine = 500             // bytes
	longestRead = 8 * longestLine // with its colour codes
	tellEvery   = 50 * time.Millisecond
)

// noEditor keeps git from waiting for an editor that has no terminal.
const noEditor = "GIT_EDITOR=echo There is no terminal here for an editor. Give the message with -m. >&2; false"

// Close ends the language servers, and waits for the commands whose contexts have ended.
func (r *Runner) Close() {
	r.Servers.Close()
	r.commands.Lock()
	defer r.commands.Unlock()
}

// command tells of output as it comes, and returns the last of it.
func (r *Runner) command(ctx context.Context, line string, tell func(*job.Output)) (*job.Output, error) {
	r.commands.RLock()
	defer r.commands.RUnlock()
	var out lines
	cmd, began := child.Shell(ctx, line), time.Now()
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &out, 500*time.Millisecond
	child.Warn(cmd)
	cmd.Env = append(cmd.Environ(), noEditor)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	ended := make(chan error, 1)
	go func() {
		err := cmd.Wait()
		child.EndRest(cmd)
		ended <- err
	}()
	ticker, finder := time.NewTicker(tellEvery), placeFinder{}
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			if more := out.take(false); len(more) > 0 {
				tell(&job.Output{Lines: finder.read(ctx, more)})
			}
		case err := <-ended:
			how := fmt.Sprintf("done in %.1f s", time.Since(began).Seconds())
			if err != nil && !errors.Is(err, exec.ErrWaitDelay) {
				how = "failed: " + err.Error()
			}
			return &job.Output{Lines: finder.read(ctx, out.take(true)), Ended: how}, nil
		}
	}
}

// lines cuts output into lines, and keeps a bounded part of them.
type lines struct {
	mu           sync.Mutex
	partial      []byte
	returned     bool // the last byte was a CR, so all but a line end starts the line again
	count        int
	fresh, later []string
}

func (l *lines) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for rest := p; len(rest) > 0; {
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			end = len(rest)
		}
		if l.returned && end > 0 {
			l.partial, l.returned = l.partial[:0], false
		}
		l.partial = append(l.partial, rest[:min(end, longestRead-len(l.partial))]...)
		if end < len(rest) && rest[end] == '\n' {
			l.endLine()
		} else if end < len(rest) {
			l.returned = true
		}
		rest = rest[min(end+1, len(rest)):]
	}
	return len(p), nil
}

func (l *lines) endLine() {
	l.count++
	if l.count <= firstLines {
		l.fresh = append(l.fresh, string(l.partial))
	} else {
		l.later = append(l.later[max(0, len(l.later)-lastLines+1):], string(l.partial))
	}
	if l.count == firstLines+lastLines {
		l.fresh = append(l.fresh, fmt.Sprintf("… Only the last %d lines will follow, when it ends.", lastLines))
	}
	l.partial, l.returned = l.partial[:0], false
}

func (l *lines) take(all bool) (taken []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if all && len(l.partial) > 0 {
		l.endLine()
	}
	taken, l.fresh = l.fresh, nil
	if all {
		taken = append(taken, l.later...)
	}
	return taken
}
