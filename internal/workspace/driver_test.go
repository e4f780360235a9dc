package workspace

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"quire/internal/document"
	"quire/internal/storage/journal"
	"quire/piece"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A fixture is a state folder and one file.
type fixture struct {
	t         *testing.T
	workspace *Workspace
	path      string
}

func newFixture(t *testing.T, text string) *fixture {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	d := &fixture{t, &Workspace{StateDir: filepath.Join(dir, "state"), Name: "tester"}, filepath.Join(dir, "a.txt")}
	must(t, os.WriteFile(d.path, []byte(text), 0o600))
	return d
}

func (d *fixture) journalFolder() journal.Folder {
	return journal.FolderOf(d.workspace.StateDir, d.path)
}

func (d *fixture) file() string {
	data, _ := os.ReadFile(d.path)
	return string(data)
}

// opensAs checks what a crash would leave now.
func (d *fixture) opensAs(want string) {
	d.t.Helper()
	doc, done, err := d.workspace.Peek(d.path, false)
	must(d.t, err)
	defer done()
	if got := doc.Text().String(); got != want {
		d.t.Errorf("it opens as %.80q, want %.80q", got, want)
	}
}

// A window is an open document that a test may close, or leave to be closed.
type window struct {
	*Headless
	t     *testing.T
	close func()
}

func (d *fixture) open() *window { return d.request(document.Request{Path: d.path}, true) }

func (d *fixture) request(r document.Request, watch bool) *window {
	d.t.Helper()
	s, err := d.workspace.OpenHeadless(r, watch)
	must(d.t, err)
	w := &window{s, d.t, sync.OnceFunc(s.Close)}
	d.t.Cleanup(w.close)
	return w
}

// testContext returns a context that ends only if a test hangs.
func testContext(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// await may be called on any goroutine that has the window to itself.
func (w *window) await(done func() bool) {
	w.t.Helper()
	if err := w.Until(testContext(w.t), func() (bool, error) { return done(), nil }); err != nil {
		w.t.Errorf("%v, with the text %.200q and the warning %q", err, w.Text().String(), w.Warning())
	}
}

func (w *window) awaitText(want string) {
	w.t.Helper()
	w.await(func() bool { return w.Text().String() == want })
}

// insert edits the start of the text, and hands the driver what follows from that.
func (w *window) insert(text string) {
	if err := w.Edit([]piece.Edit{{Text: text}}, false); err != nil {
		w.t.Error(err)
	}
	w.flush()
}

func TestCloseFinishesCommitsAndSaves(t *testing.T) {
	d := newFixture(t, "old\n")
	w := d.open()
	w.insert("saved ")
	w.Save("")
	w.flush()
	w.insert("unsaved ")
	w.close() // no event has been taken, so the driver is stuck in delivering its first
	if got := d.file(); got != "saved old\n" {
		t.Errorf("the file holds %q", got)
	}
	d.opensAs("unsaved saved old\n")
}

func TestDoDoesNotWaitForTheStore(t *testing.T) {
	d := newFixture(t, "old\n")
	w := d.open()
	stuck := make(chan struct{})
	w.driver.queue.afterCommits(func() { <-stuck })
	for range 500 {
		w.insert("x")
		w.driver.Do(document.Look{})
	}
	w.Save("")
	w.flush()
	close(stuck)
	w.await(w.Settled)
	if got := d.file(); got != strings.Repeat("x", 500)+"old\n" {
		t.Errorf("the file holds %q", got)
	}
}

func TestLongFirstTextFollowsTheFirstKeys(t *testing.T) {
	text := strings.Repeat("a line of a long file\n", 100_000)
	whole := func(d *fixture) (found bool) {
		j := journal.Open(d.journalFolder())
		defer j.Close()
		must(d.t, j.View(func(tx *journal.Tx) error {
			base, err := tx.BasePrefix()
			found = len(base) == 1 && !base[0].Partial
			return err
		}))
		return found
	}
	for name, end := range map[string]func(*fixture, *window){
		"by closing": func(_ *fixture, w *window) { w.close() },
		"by saving":  func(_ *fixture, w *window) { w.Save(""); w.await(w.Settled) },
		"unasked": func(d *fixture, w *window) {
			for ctx := testContext(d.t); !whole(d) && ctx.Err() == nil; {
				w.driver.Do(document.Look{})
				<-w.events
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := newFixture(t, text)
			w := d.open()
			w.insert("new ")
			w.await(w.Journal().Durable)
			d.opensAs("new " + text)
			end(d, w)
			if !whole(d) {
				t.Error("the journal lacks the first text")
			}
			d.opensAs("new " + text)
		})
	}
}

func TestUnnamedDocumentsGetSlotsOfTheirOwn(t *testing.T) {
	d := newFixture(t, "")
	var windows sync.WaitGroup
	documents := make([]*Headless, 4)
	for i := range documents {
		windows.Go(func() { documents[i], _ = d.workspace.OpenHeadless(document.Request{}, true) })
	}
	windows.Wait()
	want := map[string]bool{}
	for i, s := range documents {
		text := strings.Repeat("x", i+1)
		must(t, s.Edit([]piece.Edit{{Text: text}}, false))
		s.Close()
		want[text] = true
	}
	if got := d.request(document.Request{Piped: []byte("piped")}, false).Text().String(); got != "piped" {
		t.Errorf("piped text opens as %q", got)
	}
	for range documents {
		delete(want, d.request(document.Request{}, false).Text().String())
	}
	if len(want) > 0 {
		t.Errorf("%v did not come back", want)
	}
}
