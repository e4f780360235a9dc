package journal

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"quire/internal/document/record"
)

// A SpoolFile holds records that a window could not commit, and that others must
// know of all the same. It is a file beside the journal, which needs no lock since
// it appears whole and never changes. Its records have no Seqs.
type SpoolFile struct {
	Name    string
	Records []record.Record
}

const spoolPrefix = "parcel-"

// Spool durably makes a spool file, and returns its name. Only a journal on disk has any.
func (j *Journal) Spool(records []record.Record) (name string, err error) {
	disk, ok := j.store.(*boltBackend)
	if !ok {
		return "", errors.ErrUnsupported
	}
	file, err := os.CreateTemp(string(disk.folder), "draft-")
	if err != nil {
		return "", err
	}
	for i := 0; i < len(records) && err == nil; i++ {
		r := records[i]
		r.Seq = 0
		err = check(r)
		if err == nil {
			_, err = file.Write(frame{Record: r}.entry().Value)
		}
	}
	_, unique, _ := strings.Cut(file.Name()[len(disk.folder):], "-")
	name = fmt.Sprintf("%s%020d-%s", spoolPrefix, time.Now().UnixNano(), unique)
	err = errors.Join(err, file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), disk.folder.file(name))
	}
	if err != nil {
		_ = os.Remove(file.Name())
		return "", err
	}
	_ = syncFolder(string(disk.folder)) // others can read it in any case
	return name, nil
}

// SpoolFiles returns those that lie beside the journal, oldest first. A damaged one
// ends at its last sound record. One in a newer format is passed over, and reported
// as ErrNewer.
func (j *Journal) SpoolFiles() (files []SpoolFile, newer error) {
	disk, ok := j.store.(*boltBackend)
	if !ok {
		return nil, nil
	}
	for _, name := range spoolNames(disk.folder) {
		raw, err := os.ReadFile(disk.folder.file(name))
		if err != nil { // it has just been committed or replaced
			continue
		}
		if records, err := parseSpoolFile(raw); errors.Is(err, ErrNewer) {
			newer = err
		} else {
			files = append(files, SpoolFile{name, records})
		}
	}
	return files, newer
}

func spoolNames(folder Folder) (names []string) {
	files, _ := os.ReadDir(string(folder)) // a folder that is not there has none
	for _, file := range files {
		if strings.HasPrefix(file.Name(), spoolPrefix) {
			names = append(names, file.Name())
		}
	}
	return names
}

func parseSpoolFile(raw []byte) (records []record.Record, err error) {
	for len(raw) > 0 {
		f, err := parseFrame(raw)
		if err != nil {
			return records, err
		}
		records, raw = append(records, f.Record), raw[headerSize+len(f.Data):]
	}
	return records, nil
}

// RemoveSpoolFile removes one whose records are now elsewhere.
func (j *Journal) RemoveSpoolFile(name string) {
	if disk, ok := j.store.(*boltBackend); ok && name != "" {
		_ = os.Remove(disk.folder.file(name)) // if it stays, its records are only repeated
	}
}
