// Package archive is the format of a relay's backup, the same for every store:
//
//	"quire backup\n", the format's version, the store's version (a byte each)
//	for each pair: the lengths of its key and value (4 bytes each, big-endian), the document's ID, the key, the value
//	two lengths of zero, then SHA-256 of all that came before
//
// Both directions stream, and hold one pair at a time.
package archive

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
)

// Magic starts every backup.
const Magic = "quire backup\n"

const (
	version      = 1
	longestKey   = 1 << 10
	longestValue = 16 << 20
)

// Visit is given a pair, whose bytes are valid until it returns.
type Visit func(doc wire.ID, key, value []byte) error

// Source visits every pair of a store. Only if it returns nil were they all, and sound.
type Source func(Visit) error

// Write writes a backup. If the source fails, it has no end, and Read refuses it.
func Write(w io.Writer, pairs Source) error {
	sum := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), 64<<10)
	_, _ = out.Write(append([]byte(Magic), version, relay.StoreVersion)) // out keeps its first error
	err := pairs(func(doc wire.ID, key, value []byte) error {
		head := binary.BigEndian.AppendUint32(nil, uint32(len(key)))
		head = binary.BigEndian.AppendUint32(head, uint32(len(value)))
		_, _ = out.Write(append(append(head, doc[:]...), key...))
		_, err := out.Write(value)
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.Write(make([]byte, 8))
	if err := out.Flush(); err != nil {
		return err
	}
	_, err = w.Write(sum.Sum(nil))
	return err
}

// Read returns the pairs of a backup. Their bytes stay valid.
func Read(r io.Reader) Source {
	return func(visit Visit) error {
		sum, raw := sha256.New(), bufio.NewReaderSize(r, 64<<10)
		in := io.TeeReader(raw, sum)
		if err := readHeader(in); err != nil {
			return err
		}
		if err := readPairs(in, visit); err != nil {
			return err
		}
		rest, err := io.ReadAll(io.LimitReader(raw, sha256.Size+1))
		if err == nil && !bytes.Equal(rest, sum.Sum(nil)) {
			return damaged("its checksum is wrong")
		}
		return err
	}
}

func readHeader(in io.Reader) error {
	header, err := io.ReadAll(io.LimitReader(in, int64(len(Magic))+2))
	versions, ours := bytes.CutPrefix(header, []byte(Magic))
	switch {
	case err != nil:
		return err
	case !ours || len(versions) < 2:
		return errors.New("it is not a relay's backup; name a file that quire backup wrote")
	case versions[0] > version || versions[1] > relay.StoreVersion:
		return errors.New("the backup was written by a newer Quire; upgrade to use it")
	}
	return nil
}

func readPairs(in io.Reader, visit Visit) error {
	for {
		head, err := take(in, 8)
		if err != nil {
			return err
		}
		keySize, valueSize := binary.BigEndian.Uint32(head), binary.BigEndian.Uint32(head[4:])
		if keySize == 0 && valueSize == 0 {
			return nil
		}
		if keySize > longestKey || valueSize > longestValue {
			return damaged("a length is impossible")
		}
		const id = len(wire.ID{})
		end := id + int(keySize)
		pair, err := take(in, end+int(valueSize))
		if err == nil {
			err = visit(wire.ID(pair), pair[id:end], pair[end:])
		}
		if err != nil {
			return err
		}
	}
}

func take(in io.Reader, n int) ([]byte, error) {
	b := make([]byte, n)
	_, err := io.ReadFull(in, b)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, damaged("it is cut short")
	}
	return b, err
}

func damaged(how string) error { return fmt.Errorf("the backup is damaged (%s); use another", how) }
