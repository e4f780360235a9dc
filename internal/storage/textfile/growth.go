package textfile

import (
	"bytes"
	"errors"

	"quire/internal/document/record"
)

// witnessSize is how much of each end of a huge file vouches for the rest. To
// compare all of it would mean reading all of it for each new line.
const witnessSize = 4 << 10

// A witness is bytes that a file held at an offset.
type witness struct {
	offset int64
	data   []byte
}

// withWitnesses returns a huge version that stays readable while the file only grows.
func (v version) withWitnesses() version {
	for _, offset := range []int64{0, v.stamp.Size - witnessSize} {
		w := witness{offset, make([]byte, witnessSize)}
		if n, _ := v.file.ReadAt(w.data, offset); n < witnessSize {
			return version{file: v.file, stamp: v.stamp} // it has shrunk, and every read will say so
		}
		v.witnesses = append(v.witnesses, w)
	}
	return v
}

// onlyGrew reports whether the file is longer now, and still has the witnesses.
func (v version) onlyGrew(now record.Stamp) bool {
	if now.Size <= v.stamp.Size || v.witnesses == nil {
		return false
	}
	for _, w := range v.witnesses {
		data := make([]byte, len(w.data))
		if n, _ := v.file.ReadAt(data, w.offset); n < len(data) || !bytes.Equal(data, w.data) {
			return false
		}
	}
	return true
}

// settle returns the part of what was read that is this version, if the file has
// not changed. With growing, it also does so if the file has only grown.
func (v version) settle(data []byte, growing bool) (settled []byte, grew bool, err error) {
	err = v.unchanged()
	if !growing || !errors.Is(err, ErrChanged) || int64(len(data)) < v.stamp.Size {
		return data, false, err
	}
	data = data[:v.stamp.Size]
	v.witnesses = []witness{{0, data}}
	return data, true, v.unchanged()
}

// Extends reports whether h is the same file as an earlier Huge, with more at its end.
func (h *Huge) Extends(earlier *Huge) bool {
	h.sourceMu.RLock()
	now := h.source.stamp
	h.sourceMu.RUnlock()
	earlier.sourceMu.RLock()
	defer earlier.sourceMu.RUnlock()
	was := earlier.source
	return now.Device == was.stamp.Device && now.Inode == was.stamp.Inode && was.onlyGrew(now)
}
