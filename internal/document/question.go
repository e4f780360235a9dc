package document

import (
	"quire/internal/charset"
)

// A Question is something that only the user can decide.
type Question int

// The questions.
const (
	NoQuestion   Question = iota
	SaveReadOnly          // save a read-only file?
	ReplaceOther          // replace the file that Save as named?
	SaveAsUTF8            // the encoding cannot hold the text
	Overwrite             // the file changed in a way that cannot be merged
	SendOutside           // merge an outside change to a shared file? If not, it is written over
	SendOlder             // the same, where the file is an older saved version
)

func (d *Document) ask(q Question, s Save) {
	d.file.question, d.file.asked, d.file.again = q, s, nil
}

// Question returns what the document is waiting to be told.
func (d *Document) Question() Question { return d.file.question }

// Postpone withdraws the question. The next save asks it again.
func (d *Document) Postpone() { d.file.question, d.file.again = NoQuestion, nil }

// Answer answers the question.
func (d *Document) Answer(yes bool) {
	q, s := d.file.question, d.file.asked
	d.Postpone()
	switch {
	case q == SendOutside || q == SendOlder:
		if d.file.agreed = yes; !yes {
			d.save(Save{Overwrite: true})
		} else if d.file.unmerged != nil {
			d.sawDisk(d.file.unmerged)
		}
	case !yes || q == NoQuestion:
	case q == SaveAsUTF8:
		if err := d.SetEncoding(charset.UTF8); err != nil {
			d.warn("%v", err)
			return
		}
		d.save(s)
	default:
		s.Force, s.Overwrite = s.Force || q == SaveReadOnly, s.Overwrite || q != SaveReadOnly
		d.save(s)
	}
}
