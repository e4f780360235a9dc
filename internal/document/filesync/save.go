package filesync

import (
	"cmp"
	"time"

	"quire/internal/document/record"
)

const autosaveAfter = time.Second

// idleWriterPatience is how long Save waits for an open file to be written or closed.
const idleWriterPatience = 500 * time.Millisecond

// A Saver writes a document's text to its file, one save at a time.
type Saver struct {
	file *File

	current *Save // under way
	edits   int   // the document's count when it began
	written int64

	wanted   *Request  // once that, a change to the file, or a writer is out of the way
	blocked  bool      // by a program that has the file open
	besideAt time.Time // when that program may pass for idle

	question Question
	asked    Request

	failure    string
	outcome    Outcome // of the last save
	torn       bool    // a failed save may have left a part of the file
	autosaveAt time.Time
}

// Current returns the save under way, if there is one, and whether the text has been edited since it began.
func (w *Saver) Current() (s *Save, edited bool) {
	return w.current, w.current != nil && w.edits != w.file.doc.Glance().Edits
}

// Progress reports whether a save is under way or about to be, and what percentage is written.
func (w *Saver) Progress() (percent int, saving bool) {
	if s := w.current; s != nil {
		return int(min(100, 100*w.written/int64(s.Text.Len()+1))), true
	}
	return 0, w.wanted != nil && (!w.file.Writing() || !w.besideAt.IsZero() && !w.wanted.Unattended)
}

// Failure returns why the last save failed, if it did, and its outcome.
func (w *Saver) Failure() (string, Outcome) { return w.failure, w.outcome }

// Save writes the text to the file, or with a path, to that file.
func (w *Saver) Save(to string) {
	f, waiting := w.file, w.wanted
	switch again := waiting != nil && !waiting.Unattended && !f.replacedIsOpen && w.besideAt.IsZero(); {
	case to != "" || !f.Writing() || w.current != nil:
		w.save(Request{To: to})
	case again && f.change.phase == inStep: // the text has all that was written so far
		waiting.InPlace = true
		w.saveWanted()
	case again:
		waiting.InPlace = false
		w.ask(SaveBeside, *waiting)
	default:
		w.save(Request{})
		if w.blocked {
			w.awaitIdleWriter()
		} else {
			w.tellWaiting()
		}
	}
}

// Flush is Save for a caller who answers no questions about writers.
func (w *Saver) Flush() {
	if w.wanted == nil {
		w.save(Request{Unattended: true, evenIfMissing: w.file.missing})
	}
}

func (w *Saver) tellWaiting() {
	if s := w.wanted; s != nil && !s.Unattended {
		w.file.tell(record.Waiting, "is being written by another program, and will be saved when that ends. Save again to write now.")
	}
}

func (w *Saver) save(r Request) {
	f := w.file
	free := f.change.phase == inStep || r.over != nil && f.change.disk != nil && r.over.Stamp == f.change.disk.Stamp && f.change.phase != importing
	if w.current != nil || r.To == "" && (!free || w.blocked && !r.InPlace) {
		// A Save as that waits stands for a later Save too, which was meant for the new file.
		if w.wanted == nil || !r.Unattended && (r.To != "" || w.wanted.To == "") {
			w.wanted = &r
		}
		if putOff := f.change.phase == asking && f.change.question == NoQuestion; !r.Unattended && w.current == nil && (putOff || f.change.phase == unmergeable) {
			f.consider() // to ask, now that a save is waiting
		}
		return
	}
	v, last := f.doc.Glance(), f.last()
	s := Save{Request: r, Path: v.Path, Text: v.Text, Huge: v.Huge, Record: Holding(v.Replica.Heads(), v.Text), Last: last, Expect: last, Missing: f.missing}
	if r.over != nil && f.change.phase != inStep {
		s.Expect = record.Saved{Hash: r.over.Hash, Stamp: r.over.Stamp}
		f.change.phase, f.change.question, f.change.until = catchingUp, NoQuestion, time.Time{}
	}
	s.Record.Generation, s.Record.Time = f.generation()+1, v.Now.Unix()
	w.current, w.edits, w.written, w.wanted = &s, v.Edits, 0, nil
	f.doc.Write(s)
}

// saveWanted starts the save that was waiting, if it can.
func (w *Saver) saveWanted() {
	if r := w.wanted; r != nil && w.current == nil {
		w.wanted = nil
		if f := w.file; !r.Unattended || r.evenIfMissing && f.missing || f.Dirty() && !f.deleted() {
			w.save(*r)
		}
	}
}

// Hear takes in how the save under way is going.
func (w *Saver) Hear(news *SaveNews) {
	f := w.file
	if w.current == nil {
		return
	}
	w.written = news.Written
	if news.Outcome == Writing {
		return
	}
	s := *w.current
	w.outcome = news.Outcome
	w.current, w.failure, f.journalGeneration = nil, "", max(f.journalGeneration, news.Generation)
	switch news.Outcome {
	case Done:
		w.saved(s, news.Saved)
		return
	case Unseen, Busy:
		s.To = ""
		if news.Outcome == Unseen { // only its own file can be in the way
			s.over, s.InPlace = nil, false
		}
		if w.wanted == nil || w.wanted.Unattended {
			w.wanted = &s.Request
		}
		w.blocked = news.Outcome == Busy
		if w.blocked {
			w.awaitIdleWriter()
		}
	case Protected:
		w.ask(SaveReadOnly, s.Request)
	case Exists:
		w.ask(ReplaceOther, s.Request)
	case NoFolder:
		w.failure = news.Reason
		w.ask(MakeFolder, s.Request)
	case Unencodable:
		w.failure = news.Reason
		w.ask(SaveAsUTF8, s.Request)
	default:
		w.failure, w.torn = news.Reason, w.torn || news.Torn && cmp.Or(s.To, s.Path) == s.Path
	}
	if f.change.phase == catchingUp {
		f.consider()
	}
	w.saveWanted()
}

func (w *Saver) saved(s Save, record *record.Saved) {
	f := w.file
	if record != nil {
		f.add(*record)
		f.remember(*record, s.Text)
	}
	f.missing, w.torn, w.blocked = false, false, false
	f.poll() // for what may land in the replaced file
	if f.change.mode == reverting {
		f.lookAgain()
		return
	}
	f.finishChange()
}

// PlanAutosave has a shared file save itself, a moment after it changes. A longer
// text waits longer, so that saving never takes much of the time.
func (w *Saver) PlanAutosave() {
	if v := w.file.doc.Glance(); v.Shared && w.autosaveAt.IsZero() {
		w.autosaveAt = v.Now.Add(autosaveAfter * time.Duration(1+v.Text.Len()>>21))
	}
}

// Autosave saves the text if that needs nobody's say.
func (w *Saver) Autosave() {
	f := w.file
	if f.change.phase == inStep && w.question == NoQuestion && !f.deleted() && !f.doc.Glance().ReadOnly && f.Dirty() {
		w.save(Request{Unattended: true})
	}
}

// AutosaveSoon has the next Advance do that, whether or not the file is shared.
func (w *Saver) AutosaveSoon() { w.autosaveAt = w.file.doc.Now() }

// awaitIdleWriter starts the wait of a save for a program that has the file open.
func (w *Saver) awaitIdleWriter() {
	f := w.file
	f.poll()
	switch r := w.wanted; {
	case f.writerActive || r == nil:
		w.tellWaiting()
	case r.Unattended:
		w.besideAt = f.doc.Now().Add(writerPatience)
	default:
		w.besideAt = f.doc.Now().Add(idleWriterPatience)
	}
}

// saveBesideIdleWriter ends that wait if the program has never written. It has then
// most likely lent the file to the editor, and a save in place is what it expects.
func (w *Saver) saveBesideIdleWriter() {
	f := w.file
	if r := w.wanted; r != nil && w.blocked && !f.writerActive && f.change.phase == inStep {
		r.InPlace = true
		w.saveWanted()
	} else if f.Writing() {
		w.tellWaiting()
	}
}

func (w *Saver) ask(q Question, r Request) {
	w.question, w.asked, w.wanted = q, r, nil
}
