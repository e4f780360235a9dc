package filesync

import (
	"errors"
	"time"

	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/text/diff"
	"quire/piece"
)

// writerPatience is how long a file that looks cut off must be still, when
// nothing else says whether its writer has finished. An autosave waits as long for a
// program that has the file open and never writes.
const writerPatience = 3 * time.Second

var errUnfinished = errors.New("its writer has not finished")

// Writing reports whether a change or a save waits for another program to finish.
func (f *File) Writing() bool {
	return f.change.phase == beingWritten || f.saver.blocked || f.replacedIsOpen
}

// finished returns as much of a file's text as its writer is done with. If that
// is nothing new, it fails with errUnfinished, and may set when waiting ends.
func (g *merger) finished(held, file piece.Text) (piece.Text, error) {
	v := g.view
	c, open := g.change, g.change.disk.Writer == record.OpenWriter
	// Taking half a file does harm only if that is sent, or merged with unsaved edits.
	atStake := v.Shared || g.edited
	switch inPlace := c.disk.Stamp.Inode == g.last().Stamp.Inode; {
	case open && extends(file, held):
		if whole := wholeLines(file); whole.Len() > held.Len() {
			return whole, nil
		} else if file.Len() == held.Len() {
			return file, nil
		}
	case open: // it is being rewritten; see below
	case !atStake || !inPlace || file.Len() >= held.Len():
		return file, nil
	case c.disk.Writer == record.NoWriter && (c.unwatched || !cutOff(held, file)):
		return file, nil
	}
	if open && atStake {
		return file, errUnfinished
	}
	since := c.seen
	if open && !c.begun.IsZero() {
		since = c.begun // a log that was emptied may never be still again
	}
	if (c.unwatched || g.followed) && !atStake {
		return file, nil
	} else if written := time.Unix(0, c.disk.Stamp.ModTime); c.unwatched && written.Before(since) {
		since = written
	}
	if until := since.Add(writerPatience); v.Now.Before(until) {
		c.until = until
		return file, errUnfinished
	}
	return file, nil
}

func extends(file, held piece.Text) bool {
	return file.Len() >= held.Len() && reconcile.Same(file.Slice(0, held.Len()), held)
}

// wholeLines returns a text without an unfinished last line.
func wholeLines(text piece.Text) piece.Text {
	last, _ := text.LineAt(text.Len())
	end, _ := text.LineStart(last)
	table := piece.NewTable(text)
	_ = table.Apply(piece.Edit{From: end, To: text.Len()}) // unlike a slice, this keeps the encoding
	return table.Snapshot()
}

// cutOff reports whether a file has lost the end of a text, and over a quarter
// of it, as between the parts of `a > FILE; b >> FILE`.
func cutOff(held, file piece.Text) bool {
	if 4*file.Len() > 3*held.Len() {
		return false
	}
	hunks := diff.Texts(held, file)
	last := hunks[len(hunks)-1]
	return last.To >= held.Len()-len("\r\n") && -4*last.Growth() > held.Len()
}

func (f *File) awaitWriter() {
	f.change.phase = beingWritten
	if f.change.disk.Writer == record.OpenWriter {
		f.poll()
	}
}

// SawLate merges what has landed in files that saves have replaced.
func (f *File) SawLate(all []Late) {
	f.replacedIsOpen = false
	for _, late := range all {
		f.replacedIsOpen = f.replacedIsOpen || late.Writer == record.OpenWriter
		if late.Writer != record.NoWriter {
			f.poll()
		}
		if late.Now == nil {
			continue
		}
		clean := !f.Dirty()
		m, err := f.merger(f.doc.View()).late(late)
		if err == nil {
			err = f.apply(m, false)
		}
		if err != nil {
			f.warn("was written by another program just as it was saved, and that change is lost", err)
		} else if clean {
			f.saver.save(Request{Unattended: true}) // the writer believes that it is in the file
		}
	}
}
