package sim

import (
	"slices"

	"quire/internal/document"
	"quire/internal/workspace/syncer"
	"quire/ui/internal/editor"
)

// A syncRun is quire sync: a document, and the syncer that stands in for its user.
type syncRun struct {
	doc     *document.Document
	syncer  *syncer.Syncer
	watches bool
	over    bool
	err     error
}

// startSync starts quire sync, with or without --watch. It returns nil if it cannot.
func (p *person) startSync(watch bool) *window {
	k, o := p.openFile()
	if k == nil {
		return nil
	}
	p.note("%s starts sync, watching: %t", p.name, watch)
	doc, err := document.Open(o, p.clock())
	p.must(err)
	v := &window{person: p, store: k, observed: observed{file: o.Disk.Data}, sync: &syncRun{doc: doc, syncer: syncer.New(doc, p.clock()), watches: watch}}
	v.sync.syncer.Tell = v.told
	p.syncs = append(p.syncs, v)
	v.stepSync(nil)
	return v
}

// stepSync is one turn of the loop that package workspace runs.
func (v *window) stepSync(e *editor.DocumentEvent) {
	s := v.sync
	if s.over {
		return
	}
	s.doc.Advance(v.clock())
	if e != nil {
		s.syncer.Hear(e.Event)
		s.doc.Handle(e.Event)
	}
	for v.flush(); !s.over; {
		if s.watches {
			s.err = s.syncer.Watch(v.clock())
		} else {
			s.over, s.err = s.syncer.Once(v.clock())
		}
		s.over = s.over || s.err != nil
		if !v.flush() {
			break
		}
	}
	v.noteText()
	v.checkStep()
	if s.over {
		v.endSync()
	} else {
		v.wakeAt(s.doc.Deadline())
	}
}

func (v *window) flush() bool {
	effects := v.sync.doc.Take()
	for _, effect := range effects {
		v.do(effect)
	}
	return len(effects) > 0
}

func (v *window) endSync() {
	v.note("%s's sync ends: %v", v.name, v.sync.err)
	v.sync.over = true
	v.sync.doc.Close(false)
	v.flush()
	v.disconnect()
	v.job(v.end)
}

// syncNow runs quire sync to its end, and reports whether it succeeded.
func (p *person) syncNow() bool {
	v := p.startSync(false)
	if v == nil {
		return false
	}
	p.until("sync ends", func() bool { return v.ended })
	return v.sync.over && v.sync.err == nil
}

// toggleWatch starts quire sync --watch, or stops it.
func (p *person) toggleWatch() bool {
	i := slices.IndexFunc(p.syncs, func(v *window) bool { return v.sync.watches && !v.sync.over })
	if i < 0 {
		return p.startSync(true) != nil
	} else if !p.full {
		p.syncs[i].endSync()
	}
	return true
}
