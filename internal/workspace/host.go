package workspace

import (
	"context"
	"sync"
	"time"

	"quire/internal/app/guard"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
)

const (
	progressEvery = 100 * time.Millisecond
	trimEvery     = time.Hour
)

// A Driver does the effects of one document.
type Driver struct {
	env     *Workspace
	keeper  *store.Store
	deliver func(document.Event)
	slot    slot // of a document with no file

	ctx    context.Context // ends when closing starts
	cancel context.CancelFunc
	saves  sync.WaitGroup
	done   chan struct{}
	queue  queue

	relayLine
	watcher *textfile.Watcher

	trimming sync.WaitGroup
	trimmed  time.Time
}

// Open opens a document. Nothing happens to it until Start.
func (env *Workspace) Open(request document.Request) (*Driver, document.Opening, error) {
	if env.Guard != nil {
		guard.Set(env.Guard) // for the goroutines of the line, the relay and the watcher
	}
	h := &Driver{env: env, done: make(chan struct{}), queue: queue{wake: make(chan struct{}, 1)}}
	unsafe := ""
	switch {
	case request.Private:
	case env.StateDir == "":
		unsafe = "set XDG_STATE_HOME or HOME"
	case request.Path == "":
		if s, found := takeSlot(env.StateDir, len(request.Piped) > 0); found {
			h.slot, request.Slot = s, s.lock.Path()
		} else {
			request.Private, unsafe = true, "cannot write in "+env.StateDir
		}
	}
	k, o, err := store.Open(env.keeper(), request)
	if err != nil {
		h.slot.release()
		return nil, o, err
	}
	if unsafe != "" && o.Problem == "" {
		o.Problem = "Typing is not safe from a crash until saved: " + unsafe
	}
	h.keeper, h.link, h.place = k, k.Link(), k.JournalFolder()
	h.ctx, h.cancel = context.WithCancel(context.Background())
	return h, o, nil
}

// Start begins the work. Deliver is called from other goroutines, and may block,
// but must return once Close has been called.
func (h *Driver) Start(deliver func(document.Event), watch bool) {
	h.deliver = deliver
	if watch {
		h.later(h.watch)
	}
	h.aside(h.completeBase) // if a crash came before that
	h.env.start(h.work)
}

// Do starts an effect.
func (h *Driver) Do(effect document.Effect) {
	switch e := effect.(type) {
	case document.Commit:
		h.queue.add(job{commit: &e})
	case document.Save:
		h.startSave(e)
	case document.Look:
		h.later(func() { h.tellIfNews(h.keeper.Look(!e.IfChanged)) })
	case document.Import:
		h.later(func() { h.report(h.keeper.Import(e)) })
	case document.Recall:
		h.later(func() { h.report(h.keeper.Recall()) })
	case document.Restart:
		h.later(func() { h.report(h.keeper.Restart()) })
	case document.Forget:
		h.later(h.keeper.Forget)
	case document.Share:
		h.later(func() { h.report(h.share(e)) })
	case document.CopyBase:
		h.later(func() {
			run := h.keeper.CopyBase()
			h.env.start(func() { h.deliver(run()) })
		})
	case document.Scan:
		h.env.start(func() {
			if index, err := e.Source.Scan(h.ctx); err == nil { // else the lines stay unnumbered
				h.deliver(document.Event{Index: index})
			}
		})
	case document.ToRelay:
		h.doOnLine(e.Effect)
	}
}

// Close finishes the saves and commits that were asked for, and stops.
func (h *Driver) Close() { h.env.guard(h.close) }

func (h *Driver) close() {
	h.cancel()
	h.saves.Wait()
	h.later(func() { h.keeper.CompleteBase() }) // the file may change once nobody watches it
	h.queue.add(job{})
	<-h.done
	h.closeLine()
	if h.watcher != nil {
		h.watcher.Close()
	}
	h.keeper.Close()
	h.slot.release()
	h.trimming.Wait()
}

// trim holds the state folder to its cap. It runs beside the typing that makes
// the folder grow, and closing cuts it short, so that nobody waits for it.
func (h *Driver) trim() {
	if h.env.StateCap <= 0 || h.keeper.JournalFolder() == "" || time.Since(h.trimmed) < trimEvery {
		return
	}
	h.trimmed = time.Now()
	h.trimming.Go(func() {
		h.env.guard(func() { _ = journal.Trim(h.ctx, h.env.StateDir, h.env.StateCap) }) // the next window will try again
	})
}

func (h *Driver) commit(commits []document.Commit) {
	h.report(h.keeper.Commit(commits...))
	h.completeBase()
	h.trim()
}

// completeBase has a long first text compressed beside the typing, and then journalled.
func (h *Driver) completeBase() {
	work := h.keeper.BaseWork()
	if work == nil || h.ctx.Err() != nil {
		return
	}
	h.env.start(func() {
		work()
		h.later(func() { h.tellIfNews(h.keeper.CompleteBase()) })
	})
}

// report delivers a keeper's event, on the keeper's goroutine.
func (h *Driver) report(e document.Event) {
	if e.Journal != nil && e.Journal.Loss != nil {
		h.slot.renew()
		h.stopBuiltIn() // its store was beside the journal; the line starts it again
	}
	if e.Reopened != nil {
		h.setLink(h.keeper.Link(), h.keeper.JournalFolder())
	}
	h.deliver(e)
	if e.Reopened != nil && h.watcher != nil {
		h.watch()
	}
}

// startSave takes a save through its steps. Whichever of them panics, the save
// ends, so that Close does not wait for it.
func (h *Driver) startSave(s document.Save) {
	h.saves.Add(1)
	var draft *store.Draft
	h.later(func() { draft = h.keeper.Draft(s) })
	h.aside(func() {
		h.env.start(func() {
			defer h.aside(h.saves.Done)
			if draft != nil {
				h.keeper.Prepare(draft, h.progress())
				h.later(func() { h.report(h.keeper.Finish(draft)) })
			}
		})
	})
}

// progress returns a function that tells the document, now and then, how far a save is.
func (h *Driver) progress() func(written int64) {
	told := time.Now()
	return func(written int64) {
		if time.Since(told) > progressEvery {
			told = time.Now()
			h.deliver(document.Event{Save: &filesync.SaveNews{Outcome: filesync.Writing, Written: written}})
		}
	}
}
