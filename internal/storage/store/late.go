package store

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/storage/textfile"
)

// How long a replaced file is kept after the save, or after the last write to it.
const (
	keptIfClosed  = 100 * time.Millisecond // for a program that was just opening it
	keptIfUnknown = 3 * time.Second
)

// A replaced is a file that a save has taken the name from.
type replaced struct {
	file    *textfile.Replaced
	told    record.Disk // as the document knows it
	data    []byte      // as it is
	changed time.Time
	open    bool // at the last look
}

// late adds to an event what has landed in replaced files, and lets go of those that are done with.
func (k *Store) late(e *document.Event) {
	now := k.env.Now()
	k.replaced = slices.DeleteFunc(k.replaced, func(r *replaced) bool {
		data, changed, writer, err := r.file.Late()
		if changed {
			err = r.take(data, now)
		}
		if err != nil {
			e.Problem = fmt.Sprintf("What another program wrote just as the file was saved is lost: %v", err)
		}
		kept := map[record.Writer]time.Duration{record.NoWriter: keptIfClosed, record.UnknownWriter: keptIfUnknown}
		done := err != nil || writer != record.OpenWriter && now.Sub(r.changed) >= kept[writer]
		if done {
			writer = record.NoWriter
			r.file.Close()
		}
		if late := r.news(writer); late.Now != nil || writer != record.NoWriter || r.open {
			e.Late = append(e.Late, late)
		}
		r.open = writer == record.OpenWriter
		return done
	})
}

// take notes the file's new bytes. If the old ones were too long to keep, only
// an append gives them back.
func (r *replaced) take(data []byte, now time.Time) error {
	if size := r.told.Stamp.Size; int64(len(r.told.Data)) < size {
		old := diskHolding(data[:min(size, int64(len(data)))])
		if old.Hash != r.told.Hash {
			return errors.New("it rewrote a large file")
		}
		r.told = old
	}
	r.data, r.changed = data, now
	return nil
}

func diskHolding(data []byte) record.Disk {
	return diskOf(textfile.Content{Data: data, Hash: sha256.Sum256(data)})
}

// news returns what a writer has finished: everything, or whole appended lines.
func (r *replaced) news(writer record.Writer) filesync.Late {
	late, data := filesync.Late{Writer: writer}, r.data
	if writer != record.NoWriter {
		if data = data[:bytes.LastIndexByte(data, '\n')+1]; !bytes.HasPrefix(data, r.told.Data) {
			return late
		}
	}
	if !bytes.Equal(data, r.told.Data) {
		late.Was, late.Now = new(r.told), new(diskHolding(data))
		r.told = *late.Now
	}
	return late
}
