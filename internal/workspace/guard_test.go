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

// guarded gives a desk a guard, and returns a channel that its first panic closes.
func (d *desk) guarded() <-chan struct{} {
	caught := make(chan struct{})
	tell := sync.OnceFunc(func() { close(caught) })
	d.env.Guard = func(work func()) {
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

// After a panic the editor hands over its last edits and closes the host, and
// both must still work.
func TestPanicsAreCaughtAndTypingIsKept(t *testing.T) {
	source := piece.NewSource(panickyStore{}, 10)
	for name, c := range map[string]struct {
		cause func(*desk, *Driver)
		event func(document.Event) bool // the first such is delivered with a panic
	}{
		"a job":   {cause: func(_ *desk, h *Driver) { h.later(func() { panic("a fault in a job") }) }},
		"a scan":  {cause: func(_ *desk, h *Driver) { h.Do(document.Scan{Source: source}) }},
		"a draft": {cause: func(d *desk, h *Driver) { h.Do(document.Save{Path: d.path, Text: source.Text()}) }},
		"a commit": {
			event: func(e document.Event) bool { return e.Journal != nil && e.Journal.Committed > 0 },
		},
		"the end of a save": {
			cause: func(d *desk, h *Driver) {
				h.Do(document.Save{Path: d.path, Request: filesync.Request{To: filepath.Dir(d.path)}})
			},
			event: func(e document.Event) bool { return e.Save != nil },
		},
		"the watcher": {
			cause: func(d *desk, _ *Driver) { must(d.t, os.Remove(d.path)) },
			event: func(e document.Event) bool { return e.Disk != nil },
		},
		"the line": {
			cause: func(_ *desk, h *Driver) {
				h.later(func() {
					link, _ := h.newLink()
					h.setLink(link, h.keeper.JournalFolder())
					h.Do(document.ToRelay{Effect: participant.Dial{}})
				})
			},
			event: func(e document.Event) bool { return e.Relay != nil },
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t, "old\n")
			caught := d.guarded()
			h, o, err := d.env.Open(document.Request{Path: d.path})
			must(t, err)
			var struck atomic.Bool
			h.Start(func(e document.Event) {
				if c.event != nil && c.event(e) && !struck.Swap(true) {
					panic("a fault in delivering")
				}
			}, true)
			doc, err := document.Open(o, time.Now())
			must(t, err)
			insert := func(text string) {
				must(t, doc.Edit([]piece.Edit{{Text: text}}, false))
				for _, effect := range doc.Take() {
					h.Do(effect)
				}
			}
			insert("before ")
			if c.cause != nil {
				c.cause(d, h)
			}
			select {
			case <-caught:
			case <-patience(t).Done():
				t.Error("the guard heard of no panic")
			}
			insert("after ")
			h.Close()
			d.opensAs("after before old\n")
		})
	}
}

func TestPanicInClosingIsCaught(t *testing.T) {
	d := newDesk(t, "old\n")
	caught := d.guarded()
	w := d.request(document.Request{Path: d.path}, false)
	cancel := w.host.cancel
	w.host.cancel = func() { panic("a fault in closing") }
	w.host.Close()
	<-caught
	w.host.cancel = cancel
}

func TestEveryGoroutineStartsUnderTheGuard(t *testing.T) {
	names, err := filepath.Glob("*.go")
	must(t, err)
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
				t.Errorf("%v: use Env.start", files.Position(n.Pos()))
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
