//go:build unix

package runner

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"quire/internal/document"
	"quire/internal/workspace"
	"quire/piece"
	"quire/ui/internal/job"
)

func TestACommandsOutputHasNoTerminalCodes(t *testing.T) {
	long := strings.Repeat("x", longestLine)
	for written, want := range map[string]string{
		"\x1b[31mred\x1b[0m":                           "red",
		"\x1b[1mtput\x1b(B\x1b[m in xterm":             "tput in xterm",
		"\x1b[1mtput\x1b[m\x0f in tmux\a":              "tput in tmux",
		"\x1b7saved\x1b8":                              "saved",
		"\x1b]8;;file:///a\x1b\\link\x1b]8;;\a":        "link",
		strings.Repeat("\x1b[32m.\x1b[0m", 80):         strings.Repeat(".", 80),
		long + "y":                                     long,
		"cut" + strings.Repeat("\x1b[0m", longestRead): "cut",
	} {
		var out lines
		_, _ = out.Write([]byte(written + "\n"))
		if got := new(placeFinder).read(t.Context(), out.take(true))[0].Words; got != want {
			t.Errorf("%.60q shows as %.60q, want %.60q", written, got, want)
		}
	}
	_, err := new(Runner).filterAll(t.Context(), job.Filter{Command: `printf '\033[31mno\033[0m' >&2; false`, Inputs: []piece.Text{{}}})
	if err == nil || !strings.HasSuffix(err.Error(), ": no") {
		t.Errorf("a filter fails with %q", err)
	}
}

func TestCloseWaitsForAFilter(t *testing.T) {
	r, started := &Runner{}, filepath.Join(t.TempDir(), "started")
	if err := syscall.Mkfifo(started, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() {
		r.Run(ctx, job.Filter{Command: "echo >'" + started + "'; sleep 60 | cat", Inputs: []piece.Text{{}}}, func(job.News) {})
	})
	if _, err := os.ReadFile(started); err != nil {
		t.Error(err)
	} else if r.commands.TryLock() {
		r.commands.Unlock()
		t.Error("the editor could exit before the command has been ended")
	}
	cancel()
	running.Wait()
}

func TestAFileThatIsRenamedToARelativePathGetsItsFullOne(t *testing.T) {
	dir, _ := filepath.EvalSymlinks(t.TempDir())
	t.Chdir(dir)
	if err := os.WriteFile("old", []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	w, moved := &workspace.Workspace{StateDir: t.TempDir()}, make(chan string, 10)
	defer w.Close()
	driver, opening, err := w.Open(document.Request{Path: "old"})
	if err != nil {
		t.Fatal(err)
	}
	driver.Start(func(e document.Event) {
		if e.Moved != nil {
			moved <- e.Moved.Path
		}
	}, false)
	(&Runner{Workspace: w}).Run(t.Context(), job.Rename{From: opening.Path, To: "below/new"}, func(news job.News) {
		if news.Failure != "" {
			t.Fatal(news.Failure)
		}
	})
	select {
	case got := <-moved:
		if want := filepath.Join(dir, "below", "new"); got != want {
			t.Errorf("its path, which names its journal, is %s, want %s", got, want)
		}
	case <-time.After(30 * time.Second):
		t.Error("the document has not followed its file")
	}
}
