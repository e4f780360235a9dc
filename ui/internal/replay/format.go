// Package replay records a run of the editor, and runs it again.
//
// The editor's state is a function of its events, and of the blocks that it read
// of huge files. A recording is those, in order, each on a line of JSON, with a
// hash of the state after each event. A bundle is a recording in one file. It
// starts with a header, then a start or a checkpoint; any prefix of it is a
// recording too. No line holds a link's secret.
//
// Replaying drops every effect, so it writes nothing and runs nothing.
package replay

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"quire/internal/app/version"
	"quire/ui/internal/editor"
)

const (
	formatName    = "quire-replay"
	formatVersion = 2
)

// A Header is a recording's first line.
type Header struct {
	Format   string `json:"format"`
	Version  int    `json:"version"`
	Program  string `json:"program,omitempty"` // the version of Quire that ran
	Scrubbed bool   `json:"scrubbed,omitempty"`
}

// FromOtherVersion reports whether another version of Quire made the recording. Its events
// may mean other things here, so a replay that differs is no fault.
func (h Header) FromOtherVersion() bool { return h.Program != "" && h.Program != version.Number }

// A countedHeader starts a whole bundle, so that one that is cut between two
// lines is known to be.
type countedHeader struct {
	Header
	Lines int `json:"lines,omitempty"`
}

// A Line is any later one. Only one of its pointers is set.
type Line struct {
	Start      *editor.Start      `json:"start,omitempty"`
	Checkpoint *editor.Checkpoint `json:"checkpoint,omitempty"`
	Event      *editor.Event      `json:"event,omitempty"`
	Hash       uint32             `json:"hash,omitempty" scrub:"owner"` // of the state after the event; 0 if unknown
	Block      *Block             `json:"block,omitempty"`
	Panic      *Panic             `json:"panic,omitempty"`
	Screen     *string            `json:"screen,omitempty" scrub:"owner"` // after the events so far
}

func (l Line) empty() bool { return l == Line{Hash: l.Hash} }

// A Block is bytes of a huge file, which its origin's id names.
type Block struct {
	Origin string `json:"origin" scrub:"name"`
	Offset int64  `json:"offset"`
	Data   []byte `json:"data" scrub:"owner"`
}

// A Bundle is a recording in memory.
type Bundle struct {
	Header Header
	Lines  []Line
	CutOff bool // its end is missing
}

// NewBundle returns a bundle of the present format.
func NewBundle(program string, lines ...Line) *Bundle {
	return &Bundle{Header: Header{Format: formatName, Version: formatVersion, Program: program}, Lines: lines}
}

// Read reads a bundle. One that is cut off is read as far as it goes.
func Read(r io.Reader) (*Bundle, error) { return read(r, nil) }

// read is Read for a segment, whose long texts are in a store.
func read(r io.Reader, texts *textStore) (*Bundle, error) {
	in, b := bufio.NewReaderSize(r, 64<<10), &Bundle{}
	var head countedHeader
	first, err := in.ReadSlice('\n')
	switch {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull):
		return nil, err
	case json.Unmarshal(bytes.TrimPrefix(first, []byte("\ufeff")), &head) != nil || head.Format != formatName || head.Version < 1:
		return nil, errors.New("it is not a bundle; quire bug makes one")
	case head.Version > formatVersion:
		return nil, fmt.Errorf("it is in format %d, from a newer Quire; upgrade to replay it", head.Version)
	}
	lines := lineDecoder{otherVersion: head.FromOtherVersion()}
	for number := 2; err == nil; number++ {
		var text []byte
		text, err = in.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		switch line, ok := lines.decode(text); {
		case ok && line.empty():
		case ok:
			whole, err := texts.fill(line.Line, line.Texts)
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", number, err)
			}
			b.Lines = append(b.Lines, whole)
		case err != nil:
			b.CutOff = true
		default:
			return nil, fmt.Errorf("line %d is damaged; cut the bundle there to replay what comes before", number)
		}
	}
	b.Header, b.CutOff = head.Header, b.CutOff || len(b.Lines) < head.Lines
	if lines.upgraded {
		b.Header.Version = formatVersion
	}
	return b, nil
}

// Write writes a bundle, in the format that its header names.
func (b *Bundle) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	encoder, lines := json.NewEncoder(out), lineEncoder{absolute: b.Header.Version < 2}
	head := countedHeader{b.Header, len(b.Lines)}
	if b.CutOff {
		head.Lines++
	}
	err := encoder.Encode(head)
	for i := 0; i < len(b.Lines) && err == nil; i++ {
		err = encoder.Encode(lines.encode(b.Lines[i]))
	}
	return errors.Join(err, out.Flush())
}

// Events returns the number of events.
func (b *Bundle) Events() (n int) {
	for _, line := range b.Lines {
		if line.Event != nil {
			n++
		}
	}
	return n
}
