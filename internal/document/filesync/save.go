package filesync

import (
	"cmp"
	"time"
)

const autosaveAfter = time.Second

// saving is the state of the file's saves.
type saving struct {
	current *Save // under way
	edits   int   // the document's count when it began
	written int64

	wanted   *Request  // once that, a change to the file, or a writer is out of the way
	blocked  bool      // by a program that has the file open
	besideAt time.Time // when that program may pass for idle

	question Question
	asked    Request

	failure    string
	torn       bool // a failed save may have left a part of the file
	autosaveAt time.Time
}

// Saving returns the save under way, if there is one, and whether the text has been edited since it began.
func (f *File) Saving() (s *Save, edited bool) {
	return f.out.current, f.out.current != nil && f.out.edits != f.doc.Glance().Edits
}

// Progress reports whether a save is under way or about to be, and what percentage is written.
func (f *File) Progress() (percent int, saving bool) {
	if s := f.out.current; s != nil {
		return int(min(100, 100*f.out.written/int64(s.Text.Len()+1))), true
	}
	return 0, f.out.wanted != nil && (!f.Writing() || !f.out.besideAt.IsZero() && !f.out.wanted.Unattended)
}

// Failure returns why the last save failed, if it did.
func (f *File) Failure() string { return f.out.failure }

// Save writes the text to the file, or with a path, to that file.
func (f *File) Save(to string) {
	if to != "" || !f.Writing() || f.out.current != nil {
		f.save(Request{To: to})
	} else if s := f.out.wanted; s != nil && !s.Unattended && !f.lingering && f.out.besideAt.IsZero() {
		if s.InPlace = f.in.phase == inStep; s.InPlace {
			f.saveWanted() // the text has all that was written so far
		} else {
			f.ask(SaveBeside, *s)
		}
	} else {
		if f.save(Request{}); f.out.blocked {
			f.awaitIdler()
		} else {
			f.tellWaiting()
		}
	}
}

// Flush is Save for a caller who answers no questions about writers.
func (f *File) Flush() {
	if f.out.wanted == nil {
		f.save(Request{Unattended: true})
	}
}

func (f *File) tellWaiting() {
	if s := f.out.wanted; s != nil && !s.Unattended {
		f.tell(Waiting, "is being written by another program, and will be saved when that ends. Save again to write now.")
	}
}

func (f *File) save(r Request) {
	out := &f.out
	free := f.in.phase == inStep || r.over != nil && f.in.disk != nil && r.over.Stamp == f.in.disk.Stamp && f.in.phase != importing
	if out.current != nil || r.To == "" && (!free || out.blocked && !r.InPlace) {
		if !r.Unattended || out.wanted == nil {
			out.wanted = &r
		}
		if putOff := f.in.phase == asking && f.in.question == NoQuestion; !r.Unattended && out.current == nil && (putOff || f.in.phase == unmergeable) {
			f.consider() // to ask, now that a save is waiting
		}
		return
	}
	v, last := f.doc.Glance(), f.last()
	s := Save{Request: r, Path: v.Path, Text: v.Text, Huge: v.Huge, Record: Holding(v.Replica.Heads(), v.Text), Last: last, Expect: last}
	if r.over != nil && f.in.phase != inStep {
		s.Expect = Saved{Hash: r.over.Hash, Stamp: r.over.Stamp}
		f.in.phase, f.in.question, f.in.until = catchingUp, NoQuestion, time.Time{}
	}
	s.Record.Generation, s.Record.Time = f.generation()+1, v.Now.Unix()
	out.current, out.edits, out.written, out.wanted = &s, v.Edits, 0, nil
	f.doc.Write(s)
}

// saveWanted starts the save that was waiting, if it can.
func (f *File) saveWanted() {
	if r := f.out.wanted; r != nil && f.out.current == nil {
		if f.out.wanted = nil; !r.Unattended || f.Dirty() || f.missing {
			f.save(*r)
		}
	}
}

// SaveNews takes in how the save under way is going.
func (f *File) SaveNews(news *SaveNews) {
	out := &f.out
	if out.current == nil {
		return
	}
	if out.written = news.Written; news.Outcome == Writing {
		return
	}
	s := *out.current
	out.current, out.failure, f.ahead = nil, "", max(f.ahead, news.Generation)
	switch news.Outcome {
	case Done:
		f.saved(s, news.Saved)
		return
	case Unseen, Busy:
		if s.To = ""; news.Outcome == Unseen { // only its own file can be in the way
			s.over, s.InPlace = nil, false
		}
		if out.wanted == nil || out.wanted.Unattended {
			out.wanted = &s.Request
		}
		if out.blocked = news.Outcome == Busy; out.blocked {
			f.awaitIdler()
		}
	case Protected:
		f.ask(SaveReadOnly, s.Request)
	case Exists:
		f.ask(ReplaceOther, s.Request)
	case Unencodable:
		out.failure = news.Reason
		f.ask(SaveAsUTF8, s.Request)
	default:
		out.failure, out.torn = news.Reason, out.torn || news.Torn && cmp.Or(s.To, s.Path) == s.Path
	}
	if f.in.phase == catchingUp {
		f.consider()
	}
	f.saveWanted()
}

func (f *File) saved(s Save, record *Saved) {
	if record != nil {
		f.add(*record)
		f.remember(*record, s.Text)
	}
	f.missing, f.out.torn, f.out.blocked = false, false, false
	f.poll() // for what may land in the replaced file
	if f.in.way == reverting {
		f.lookAgain()
		return
	}
	f.settle()
}

// PlanAutosave has a shared file save itself, a moment after it changes. A longer
// text waits longer, so that saving never takes much of the time.
func (f *File) PlanAutosave() {
	if v := f.doc.Glance(); v.Shared && f.out.autosaveAt.IsZero() {
		f.out.autosaveAt = v.Now.Add(autosaveAfter * time.Duration(1+v.Text.Len()>>21))
	}
}

// Autosave saves the text if that needs nobody's say.
func (f *File) Autosave() {
	deleted := f.missing && !f.last().Behind
	if f.in.phase == inStep && f.out.question == NoQuestion && !deleted && !f.doc.Glance().ReadOnly && f.Dirty() {
		f.save(Request{Unattended: true})
	}
}

// AutosaveSoon has the next Advance do that, whether or not the file is shared.
func (f *File) AutosaveSoon() { f.out.autosaveAt = f.doc.Now() }
