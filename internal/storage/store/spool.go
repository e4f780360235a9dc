package store

import (
	"slices"

	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// A spool keeps records that the journal has refused, in files beside it.
//
// A save goes ahead even if the journal cannot be written, as when a stopped
// window holds its lock. Other windows would then take the saved file for another
// program's work, and would make its edits a second time. The spool tells them.
//
// Each file has a Base that names the history, and then Changes and Saved
// records. It is safe to read any of them twice.
type spool struct {
	own   string          // this window's last file, which repeats all of the one before
	saves []record.Record // Saved records that it has spooled, and that are in no backlog
	seen  map[string]bool // the files whose records the document has
}

// write replaces this window's file.
func (s *spool) write(j *journal.Journal, records []record.Record) {
	name, err := j.Spool(records)
	if err != nil {
		return // the document already warns that the journal fails
	}
	j.RemoveSpoolFile(s.own)
	s.own, s.seen[name] = name, true
}

// readNew returns the records that the document has not been given yet. Base is
// the journal's Base, if it has one.
func (s *spool) readNew(j *journal.Journal, base []record.Record) (records []record.Record) {
	seen := map[string]bool{}
	for _, file := range spoolFiles(j) {
		seen[file.Name] = true
		if s.seen[file.Name] || len(file.Records) == 0 {
			continue
		}
		if len(base) == 0 { // the journal's first commit is in this file
			base, records = file.Records[:1], append(records, file.Records[0])
		}
		records = append(records, changesAndSaves(recordsFor(base, file))...)
	}
	s.seen = seen
	return records
}

// spooledChanges returns all spooled Changes of the history that starts with base.
func spooledChanges(j *journal.Journal, base []record.Record) (records []record.Record) {
	for _, file := range spoolFiles(j) {
		records = append(records, recordsFor(base, file)...)
	}
	return slices.DeleteFunc(records, func(r record.Record) bool { return r.Kind != record.ChangesKind })
}

func spoolFiles(j *journal.Journal) []journal.SpoolFile {
	files, _ := j.SpoolFiles() // drainSpool has already reported one in a newer format
	return files
}

// drainSpool moves every window's spooled records into the journal, if the
// transaction can write.
func drainSpool(j *journal.Journal, tx *journal.Tx) error {
	files, err := j.SpoolFiles()
	if err != nil {
		return err
	}
	for _, file := range files {
		base, err := tx.BasePrefix()
		if err != nil {
			return err
		}
		if records := recordsFor(base, file); len(records) > 0 {
			tx.Keep(true)
			if _, err := tx.Commit(records...); err != nil {
				break // the transaction can still read, and readNew returns the rest
			}
		}
		j.RemoveSpoolFile(file.Name)
	}
	return nil
}

// recordsFor returns the records of a spool file that belong in a journal with the
// given Base, or with no Base. A file from another history has none.
func recordsFor(base []record.Record, file journal.SpoolFile) []record.Record {
	if len(file.Records) == 0 || len(base) == 0 {
		return file.Records
	}
	origin, err := record.OriginOf(base[0].Data)
	switch {
	case err != nil || !historyID(origin.ID).Owns(file.Records[0]):
		return nil
	case base[0].Partial && !file.Records[0].Partial:
		return file.Records
	}
	return file.Records[1:]
}
