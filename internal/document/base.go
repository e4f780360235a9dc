package document

import (
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/piece"
)

// FirstRecords returns what the journal starts with, for an Opening that had
// none: a Base, and a Saved.
func FirstRecords(o Opening) ([]record.Record, error) {
	text, saved, err := firstVersion(o)
	if err != nil {
		return nil, err
	}
	base, err := record.Base(o.Origin, text)
	return []record.Record{base, saved.Record()}, err
}

// PartialFirstRecords is FirstRecords without the work of encoding the text.
func PartialFirstRecords(o Opening) ([]record.Record, error) {
	_, saved, err := firstVersion(o)
	return []record.Record{record.PartialBase(o.Origin), saved.Record()}, err
}

func firstVersion(o Opening) (piece.Text, record.Saved, error) {
	text, err := form.Read(o.Path, o.Disk.Data)
	if err != nil {
		return text, record.Saved{}, err
	}
	saved := savedAsBase(o, text)
	if o.Disk.Huge {
		saved.Len, saved.Sum = int(o.Disk.Stamp.Size), 0
	}
	return text, saved, nil
}

func savedAsBase(o Opening, base piece.Text) record.Saved {
	s := filesync.Holding(nil, base)
	s.Time, s.Hash, s.Stamp = o.Origin.Time, o.Disk.Hash, o.Disk.Stamp
	s.Behind = o.Path == "" && base.Len() > 0 // piped text is in no file
	return s
}
