package undo

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"quire/piece"
)

// Each stored form is a set of columns in one container:
//
//	tag, version, columns..., padding, CRC-32 of all that
//
// A column is its length doubled, plus one if it is compressed and then its
// compressed length, and then its bytes. Column 0 is text; the rest are numbers.
const (
	formatVersion = 1
	tagChanges    = 'L'
	tagCheckpoint = 'C'
	tagStack      = 'S'

	// A container may decode to at most maxGrowth times its size, where a byte
	// of numbers counts as the struct that it can become. A writer pads one
	// that compresses better, so a reader can refuse a bomb by its header.
	maxGrowth    = 256
	numberWeight = 64

	leastCompressed = 96
	leastStreamed   = 1 << 20
)

func weight(column, size int) int {
	if column == 0 {
		return size
	}
	return size * numberWeight
}

// A column is bytes being written, or the bytes left to read.
type column struct {
	data []byte
	bad  bool // a read went past the end or out of range

	squeezed [][]byte // if set, these parts are the column compressed, and data is empty
	size     int      // of the bytes that they stand for
}

func (c *column) putNumber(n int)   { c.data = binary.AppendUvarint(c.data, uint64(n)) }
func (c *column) putSigned(n int)   { c.data = binary.AppendVarint(c.data, int64(n)) }
func (c *column) putFixed(n uint64) { c.data = binary.LittleEndian.AppendUint64(c.data, n) }

func (c *column) putString(s string) {
	c.putNumber(len(s))
	c.data = append(c.data, s...)
}

// putText fills an empty column. A long text is compressed as it is read, so that it is never copied whole.
func (c *column) putText(text piece.Text) (err error) {
	if text.Len() < leastStreamed {
		c.data, err = text.Bytes(0, text.Len())
		return err
	}
	encoder := encoders.Get().(*zstd.Encoder)
	defer encoders.Put(encoder)
	defer encoder.Reset(nil)
	c.size = text.Len()
	encoder.ResetContentSize((*parts)(&c.squeezed), int64(c.size))
	_, err = text.WriteTo(encoder)
	return errors.Join(err, encoder.Close())
}

// parts keeps each write apart, since one slice that grew would leave several times its size behind.
type parts [][]byte

func (p *parts) Write(b []byte) (int, error) {
	*p = append(*p, bytes.Clone(b))
	return len(b), nil
}

func (c *column) putProps(p piece.Props) {
	for key, value := range p.All() {
		c.putString(key)
		c.putString(value)
	}
	c.putString("")
}

func (c *column) unsigned() uint64 {
	if len(c.data) > 0 && c.data[0] < 0x80 {
		n := c.data[0]
		c.data = c.data[1:]
		return uint64(n)
	}
	n, size := binary.Uvarint(c.data)
	if size <= 0 {
		c.bad = true
		return 0
	}
	c.data = c.data[size:]
	return n
}

func (c *column) signed() int {
	n := c.unsigned()
	return int(n>>1) ^ -int(n&1)
}

// number reads a number no greater than most.
func (c *column) number(most int) int {
	n := c.unsigned()
	if most < 0 || n > uint64(most) {
		c.bad = true
		return 0
	}
	return int(n)
}

func (c *column) take(n int) []byte {
	if n > len(c.data) {
		c.bad = true
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *column) fixed() uint64 {
	if b := c.take(8); b != nil {
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}

func (c *column) string() string { return string(c.take(c.number(len(c.data)))) }

func (c *column) props() piece.Props {
	return piece.Collect(func(yield func(string, string) bool) {
		for key := c.string(); key != "" && yield(key, c.string()); {
			key = c.string()
		}
	})
}

func pack(tag byte, columns []column) []byte {
	out, total := column{data: append(make([]byte, 0, 128), tag, formatVersion)}, 0
	var encoder *zstd.Encoder
	for i, c := range columns {
		total += weight(i, len(c.data)+c.size)
		if c.squeezed != nil {
			out.putSqueezed(c.size, c.squeezed...)
			continue
		}
		if len(c.data) >= leastCompressed {
			if encoder == nil {
				encoder = encoders.Get().(*zstd.Encoder)
				defer encoders.Put(encoder)
			}
			if small := encoder.EncodeAll(c.data, nil); len(small) < len(c.data) {
				out.putSqueezed(len(c.data), small)
				continue
			}
		}
		out.putNumber(2 * len(c.data))
		out.data = append(out.data, c.data...)
	}
	out.data = append(out.data, make([]byte, max(0, total/maxGrowth-len(out.data)))...)
	return binary.LittleEndian.AppendUint32(out.data, crc32.ChecksumIEEE(out.data))
}

// putSqueezed adds a compressed column to a container.
func (c *column) putSqueezed(size int, parts ...[]byte) {
	length := 0
	for _, part := range parts {
		length += len(part)
	}
	c.putNumber(2*size + 1)
	c.putNumber(length)
	c.data = slices.Grow(c.data, length+length/64) // the short columns that follow must not make it move
	for _, part := range parts {
		c.data = append(c.data, part...)
	}
}

// Making an encoder or a decoder takes longer than using it on a small file, and a
// folder has thousands of those.
var (
	encoders = sync.Pool{New: func() any { return newEncoder() }}
	decoders = sync.Pool{New: func() any { return newDecoder() }}
)

func newDecoder() *zstd.Decoder {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)) // the options are constants
	return decoder
}

func newEncoder() *zstd.Encoder {
	// The options are constants, so there is no error to handle.
	encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false),
		zstd.WithLowerEncoderMem(true), zstd.WithWindowSize(1<<20), zstd.WithAllLitEntropyCompression(true))
	return encoder
}

// unpack fills columns, with bytes that are not shared with data.
func unpack(tag byte, data []byte, columns []column) error {
	body := len(data) - 4
	switch {
	case body < 2 || data[0] != tag:
		return fmt.Errorf("not in the expected format: %w", ErrDamaged)
	case data[1] > formatVersion:
		return fmt.Errorf("format %d was %w", data[1], ErrNewer)
	case binary.LittleEndian.Uint32(data[body:]) != crc32.ChecksumIEEE(data[:body]):
		return fmt.Errorf("wrong checksum: %w", ErrDamaged)
	}
	in, budget := column{data: data[2:body]}, maxGrowth*len(data)
	var decoder *zstd.Decoder
	for i := range columns {
		head := in.number(2*budget + 1)
		size := head / 2
		budget -= weight(i, size)
		if budget < 0 || in.bad {
			return fmt.Errorf("column %d is too long: %w", i, ErrDamaged)
		}
		if head%2 == 0 {
			columns[i].data = append([]byte(nil), in.take(size)...)
			continue
		}
		if decoder == nil {
			decoder = decoders.Get().(*zstd.Decoder)
			defer decoders.Put(decoder)
		}
		// The decoder's fast path may write a little past what it returns.
		plain, err := decoder.DecodeAll(in.take(in.number(len(in.data))), make([]byte, 0, size+64))
		if err != nil || len(plain) != size {
			return fmt.Errorf("column %d does not decompress: %w", i, ErrDamaged)
		}
		columns[i].data = plain
	}
	if in.bad {
		return fmt.Errorf("cut short: %w", ErrDamaged)
	}
	return nil
}

// finish reports whether every column was read to its end and no further.
func finish(columns []column) error {
	for i, c := range columns {
		if c.bad || len(c.data) > 0 {
			return fmt.Errorf("column %d does not fit the rest: %w", i, ErrDamaged)
		}
	}
	return nil
}
