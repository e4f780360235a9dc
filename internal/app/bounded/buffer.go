// Package bounded takes in bytes from outside without trusting how many there
// are, or that they will ever come. Every read has a limit, and none waits for
// a pipe or a device that stands where a file should.
package bounded

import (
	"bytes"
	"fmt"
)

// MaxText is the size of the largest file that the editor reads whole, and so can format.
const MaxText = 32 << 20

// A TooLargeError is the error for more bytes than a limit allows.
type TooLargeError struct{ Most int64 }

func (e TooLargeError) Error() string {
	switch {
	case e.Most >= 1<<20 && e.Most%(1<<20) == 0:
		return fmt.Sprintf("it is over %d MiB", e.Most>>20)
	case e.Most >= 1<<10 && e.Most%(1<<10) == 0:
		return fmt.Sprintf("it is over %d KiB", e.Most>>10)
	}
	return fmt.Sprintf("it is over %d bytes", e.Most)
}

const largestChunk = 1 << 20

// A Buffer gathers at most Most bytes, in chunks, since a slice that grows
// leaves several times its size behind as garbage.
type Buffer struct {
	Most int
	Stop func() // if set, is called at the limit, to stop the writer

	chunks  [][]byte
	written int // in all, whether taken since or not
}

// Write keeps p, unless that passes the limit. Then the buffer drops what it
// holds, and fails from there on.
func (b *Buffer) Write(p []byte) (int, error) {
	if b.Over() || len(p) > b.Most-b.written {
		b.chunks, b.written = nil, b.Most+1
		if b.Stop != nil {
			b.Stop()
		}
		return 0, TooLargeError{int64(b.Most)}
	}
	b.written += len(p)
	last := len(b.chunks) - 1
	if last < 0 || cap(b.chunks[last])-len(b.chunks[last]) < len(p) {
		b.chunks = append(b.chunks, make([]byte, 0, max(len(p), min(b.written, largestChunk))))
		last++
	}
	b.chunks[last] = append(b.chunks[last], p...)
	return len(p), nil
}

// Over reports whether the limit has been passed.
func (b *Buffer) Over() bool { return b.written > b.Most }

// Take returns what the buffer holds, and empties it. What was taken still
// counts towards the limit.
func (b *Buffer) Take() []byte {
	all := bytes.Join(b.chunks, nil)
	b.chunks = nil
	return all
}
