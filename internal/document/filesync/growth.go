package filesync

import (
	"bytes"
	"time"

	"quire/internal/document/record"
	"quire/piece"
)

// SetFollowed says whether the user is watching the file's end. Its changes are then
// no news, and with nothing at stake, one that starts it afresh is taken at once.
func (f *File) SetFollowed(on bool) { f.followed = on }

// Followed reports what SetFollowed was told.
func (f *File) Followed() bool { return f.followed }

// grows reports whether a file is an earlier one, and longer.
func grows(was record.Stamp, now *record.Disk) bool {
	return now != nil && now.Stamp.Inode == was.Inode && now.Stamp.Size > was.Size
}

// begunAt returns since when a change's writer has only added lines, if the next version does that too.
func (c *change) begunAt(next *record.Disk, now time.Time) time.Time {
	if c.disk != nil && !c.begun.IsZero() && bytes.HasPrefix(next.Data, c.disk.Data) && bytes.HasSuffix(c.disk.Data, []byte("\n")) {
		return c.begun
	}
	return now
}

// Append adds piped text to the end. That is no edit of the user's, so it leaves nothing unsaved.
func (f *File) Append(text string) error {
	v, m := f.doc.View(), &merge{}
	clean := !f.Edited() && f.saver.current == nil
	if err := m.make(v, []piece.Edit{{From: v.Text.Len(), To: v.Text.Len(), Text: text}}); err != nil {
		return err
	}
	if err := f.doc.Apply(m.change, false); err != nil {
		return err
	}
	if clean {
		f.Reread()
	}
	return nil
}
