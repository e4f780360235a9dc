package workspace

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"quire/internal/app/guard"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/piece"
)

// guarded gives a fixture a guard, and returns a channel that its first panic closes.
func (d *fixture) guarded() <-chan struct{} {
	caught := make(chan struct{})
	tell := sync.OnceFunc(func() { close(caught) })
	d.workspace.Guard = func(work func()) {
		defer func() {
			if recover() != nil {
				tell()
			}
		}()
		work()
	}
	d.t.Cleanup(func() { guard.Set(func(work func()) { work() }) })
	return caught
}

type panickyStore struct{}

func (panickyStore) ReadAt([]byte, int64) (int, error) { panic("a fault in reading") }

// After a panic the editor hands over its last edits and closes the driver, and
// both must still work.
func TestPanicsAreCaughtAndTypingIsKept(t *testing.T) {
	source := piece.NewSource(panickyStore{}, 10)
	for name, c := range map[string]struct {
		cause func(*fixture, *Driver)
		event func(document.Event) bool // the first such is delivered with a panic
	}{
		"a job":          {cause: func(_ *fixture, driver *Driver) { driver.queue.afterCommits(func() { panic("a fault in a job") }) }},
		"a scan":         {cause: func(_ *fixture, driver *Driver) { driver.Do(document.Scan{Source: source}) }},
		"writing a save": {cause: func(d *fixture, driver *Driver) { driver.Do(document.Save{Path: d.path, Text: source.Text()}) }},
		"a commit": {
			event: func(e document.Event) bool { return e.Journal != nil && e.Journal.Committed > 0 },
		},
		"the end of a save": {
			cause: func(d *fixture, driver *Driver) {
				driver.Do(document.Save{Path: d.path, Request: filesync.Request{To: filepath.Dir(d.path)}})
			},
			event: func(e document.Event) bool { return e.Save != nil },
		},
		"the watcher": {
			cause: func(d *fixture, _ *Driver) { must(d.t, os.Remove(d.path)) },
			event: func(e document.Event) bool { return e.Disk != nil },
		},
		"the connection": {
			cause: func(_ *fixture, driver *Driver) {
				driver.queue.afterCommits(func() {
					link, _ := driver.conn.Relay.NewLink(document.Reach{}, driver.store.JournalFolder(), false)
					driver.conn.SetLink(link, driver.store.JournalFolder(), "")
					driver.Do(document.ToRelay{Effect: participant.Dial{}})
				})
			},
			event: func(e document.Event) bool { return e.Relay != nil },
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := newFixture(t, "old\n")
			caught := d.guarded()
			driver, o, err := d.workspace.Open(document.Request{Path: d.path})
			must(t, err)
			var panicked atomic.Bool
			driver.Start(func(e document.Event) {
				if c.event != nil && c.event(e) && !panicked.Swap(true) {
					panic("a fault in delivering")
				}
			}, true)
			doc, err := document.Open(o, time.Now())
			must(t, err)
			insert := func(text string) {
				must(t, doc.Edit([]piece.Edit{{Text: text}}, false))
				for _, effect := range doc.Take() {
					driver.Do(effect)
				}
			}
			insert("before ")
			if c.cause != nil {
				c.cause(d, driver)
			}
			select {
			case <-caught:
			case <-testContext(t).Done():
				t.Error("the guard heard of no panic")
			}
			insert("after ")
			driver.Close()
			d.opensAs("after before old\n")
		})
	}
}

func TestPanicInClosingIsCaught(t *testing.T) {
	d := newFixture(t, "old\n")
	caught := d.guarded()
	w := d.request(document.Request{Path: d.path}, false)
	cancel := w.driver.cancel
	w.driver.cancel = func() { panic("a fault in closing") }
	w.driver.Close()
	<-caught
	w.driver.cancel = cancel
	w.driver.close()
}

func TestEveryGoroutineStartsUnderTheGuard(t *testing.T) {
	names, err := filepath.Glob("*.go")
	must(t, err)
	linking, err := filepath.Glob("relaylink/*.go")
	must(t, err)
	names = append(names, linking...)
	files := token.NewFileSet()
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(files, name, nil, 0)
		must(t, err)
		ast.Inspect(file, func(n ast.Node) bool {
			_, starts := n.(*ast.GoStmt)
			if (starts || calls(n, "Go")) && !callsWithin(n, "guard") {
				t.Errorf("%v: use Workspace.spawn", files.Position(n.Pos()))
			}
			return true
		})
	}
}

func calls(n ast.Node, method string) bool {
	call, ok := n.(*ast.CallExpr)
	if !ok {
		return false
	}
	selector, ok := call.Fun.(*ast.SelectorExpr)
	return ok && selector.Sel.Name == method
}

func callsWithin(root ast.Node, method string) bool {
	for n := range ast.Preorder(root) {
		if calls(n, method) {
			return true
		}
	}
	return false
}
