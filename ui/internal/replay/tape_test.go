package replay

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/app/version"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

// A reader has a file open and moves about in it, so the editor is always quiet.
type reader struct {
	*Recorder
	tape *DiskSink
}

// newReader names its run, as runs that start in one millisecond would share a folder.
func newReader(t *testing.T, state, run, path, text string) reader {
	tape := NewDiskSink(state, version.Number)
	tape.dir = filepath.Join(Folder(state), run)
	t.Cleanup(func() { tape.Close() })
	r := reader{NewRecorder(editor.Start{Size: input.Size{Width: 40, Height: 6}, Files: 1}, tape), tape}
	opening := document.Opening{Path: path, Replica: 2, Origin: record.Origin{ID: "o"}, Disk: record.Disk{Data: []byte(text), Hash: "h"}}
	r.Handle(editor.Event{Time: 1e12, Opened: &editor.Opened{ID: 1, Opening: opening}})
	r.Handle(editor.Event{Time: 1e12, Job: &editor.JobNews{ID: 1}}) // no colours
	return r
}

func (r reader) move(keys int) {
	for i := range keys {
		r.Handle(editor.Event{Time: 1e12 + int64(i), Event: input.Event{Key: []input.Key{"Right", "Down", "Left"}[i%3]}})
		if i%50 == 0 {
			r.tape.Flush()
		}
	}
	r.tape.Flush()
}

// replayed returns the reader's recording, which must end in the reader's state.
func (r reader) replayed(t *testing.T) *Bundle {
	t.Helper()
	b, err := Load(r.tape.dir)
	if err != nil {
		t.Fatal(err)
	}
	if p, err := Run(b); err != nil || p.Panic != nil || p.Departed != 0 || p.Hash() != r.Hash() {
		t.Fatalf("the replay: %+v, %v", p, err)
	}
	return b
}

func bytesUnder(dir string) (n int) {
	_ = filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			n += int(info.Size())
		}
		return nil
	})
	return n
}

func TestARunIsKeptWholeUpToItsLimit(t *testing.T) {
	r := newReader(t, t.TempDir(), "run", "/a.txt", strings.Repeat("a line\n", 100))
	r.tape.segmentSize, r.tape.runSize = 4<<10, 200<<10
	r.move(2000)
	if n := len(segmentsOf(r.tape.dir)); n < 5 {
		t.Fatalf("only %d segments", n)
	}
	if b := r.replayed(t); b.Lines[0].Start == nil || b.Events() != 2002 {
		t.Errorf("the bundle has %d events, and starts with %+v", b.Events(), b.Lines[0])
	}
	r.move(6000)
	if b := r.replayed(t); b.Lines[0].Checkpoint == nil || b.Events() < 2000 {
		t.Errorf("past the limit, the bundle has %d events, and starts with %+v", b.Events(), b.Lines[0])
	}
	if size := bytesUnder(r.tape.dir); size > r.tape.runSize/2 {
		t.Errorf("the run takes %d bytes", size)
	}
}

func TestALongTextIsKeptOnceAndNoLongerThanItsRuns(t *testing.T) {
	state, text := t.TempDir(), strings.Repeat("a line of a long text\n", longText/20)
	open := func(run rune, path, text string) reader {
		r := newReader(t, state, string(run), path, text)
		r.move(1)
		r.tape.Close()
		return r
	}
	wantCopies := func(when string, want int) {
		t.Helper()
		if got := bytesUnder(state) / len(text); got != want {
			t.Errorf("%s there are %d copies of the text, want %d", when, got, want)
		}
	}
	for _, run := range "abcdefghijkl" {
		open(run, "/long.txt", text).replayed(t)
	}
	wantCopies("after twelve runs", 1)

	twin := open('m', "/twin.txt", text)
	if n, err := Forget(state, "/long.txt"); n != runsKept-1 || err != nil {
		t.Errorf("forgot %d runs: %v", n, err)
	}
	twin.replayed(t)
	if _, err := Forget(state, "/twin.txt"); err != nil {
		t.Error(err)
	}
	wantCopies("after forgetting", 0)

	open('n', "/long.txt", text)
	for _, run := range "opqrstuvwx" {
		open(run, "/short.txt", "short\n")
	}
	wantCopies("after ten other runs", 0)
}

func TestASegmentSaysThatItsTextIsMissing(t *testing.T) {
	r := newReader(t, t.TempDir(), "run", "/a.txt", strings.Repeat("line\n", longText))
	r.move(1)
	path := filepath.Join(r.tape.dir, currentName)
	if _, err := ReadFile(path); err != nil {
		t.Errorf("in its place: %v", err)
	}
	data, _ := os.ReadFile(path)
	if _, err := Read(bytes.NewReader(data)); err == nil || !strings.Contains(err.Error(), "quire bug") {
		t.Errorf("alone: %v", err)
	}
}

func TestAnIdleEditorKeepsItsRun(t *testing.T) {
	state := t.TempDir()
	idle := newReader(t, state, "a", "/a.txt", "one\ntwo\n")
	idle.move(5)
	for _, run := range "bcdefghijklm" {
		newReader(t, state, string(run), "/b.txt", "text\n").tape.Close()
	}
	if runs, _ := Runs(state); len(runs) != runsKept+1 || !runs[runsKept].Running() || runs[0].Running() {
		t.Errorf("the runs are %v", runs)
	}
	idle.move(5)
	if b := idle.replayed(t); b.Lines[0].Start == nil {
		t.Error("the start is lost")
	}
}

func TestRecordingOutlivesTheStateFolderButNotForgetting(t *testing.T) {
	state := t.TempDir()
	r := newReader(t, state, "run", "/a.txt", "one\ntwo\n")
	r.move(5)
	if err := os.RemoveAll(state); err != nil {
		t.Fatal(err)
	}
	r.move(5)
	r.replayed(t)
	if n, err := Forget(state, "/a.txt"); n != 1 || err != nil {
		t.Fatalf("forgot %d runs: %v", n, err)
	}
	r.move(200)
	if runs, _ := Runs(state); len(runs) > 0 || bytesUnder(state) > 0 {
		t.Errorf("after forgetting, there are %v", runs)
	}
}

// The sample has compressed segments, texts set aside, and relative events.
func TestFormat2IsStillRead(t *testing.T) {
	b, err := Load("../../../testdata/recordings/format-2/20261225T084916.380-2673")
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range b.Lines {
		if line.Event != nil && line.Event.Time < 1798188556000 {
			t.Fatalf("line %d has the time %d", i, line.Event.Time)
		}
	}
	b.Header.Program = "another"
	if got := lastScreen(t, b); !strings.Contains(got, "main greets") || !strings.Contains(got, "var ok = true // ready to go now") {
		t.Errorf("the last screen is\n%s", got)
	}
}
