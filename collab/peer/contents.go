package peer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/tree"
	"quire/undo"
)

// contents is all that is known of a share, and which of it the relay's log holds. One
// text is a folder with one file, whose id is zero.
type contents struct {
	isFolder bool
	name     string
	files    map[tree.ID]*file
	listed   []File // nil once the tree may have changed
	size     int    // roughly, the bytes of all that. What comes twice counts once

	at     wire.Position // how far the log has been read
	logged bool          // it has the text's base, or the folder's name
}

// An arrival is a payload that has been read, and may yet be refused.
type arrival struct {
	name   string
	parts  []part
	growth int // what it would add to the size
}

// A part is what one payload says of a file.
type part struct {
	tree.Part
	file *file
	text participant.Payload

	// Once it has been added:
	news   []undo.Change
	inTree bool // it may have changed more than a text
}

var errOtherDocument = errors.New("the link now holds another document")

func newContents(isFolder bool) contents {
	return contents{isFolder: isFolder, files: map[tree.ID]*file{}}
}

func (c *contents) file(id tree.ID) *file {
	if c.files[id] == nil {
		c.files[id] = &file{id: id, has: undo.Vector{}, blobs: map[tree.OpID][]byte{}, logged: record.Position{Stored: undo.Vector{}}}
	}
	return c.files[id]
}

// forgetLog starts from a log that holds nothing.
func (c *contents) forgetLog() {
	c.at, c.logged = wire.Position{}, false
	for _, f := range c.files {
		f.logged = record.Position{Stored: undo.Vector{}}
	}
}

// read makes sense of a payload, as far as it can be read.
func (c *contents) read(data []byte) (a arrival, err error) {
	payload := tree.Payload{Parts: []tree.Part{{Text: data}}}
	if c.isFolder {
		payload, err = tree.Decode(data)
	}
	a.name = payload.Name
	counted := map[*file]undo.Vector{} // a file may have several parts
	for _, raw := range payload.Parts {
		f := c.file(raw.File)
		if counted[f] == nil {
			counted[f] = maps.Clone(f.has)
		}
		in, unreadable := f.read(raw)
		a.parts, a.growth, err = append(a.parts, in), a.growth+f.growth(&in, counted[f]), errors.Join(err, unreadable)
	}
	return a, err
}

// leavesUnsent reports whether a log that goes on with the arrival still lacks some of a file.
func (a arrival) leavesUnsent(f *file) bool {
	stored := maps.Clone(f.logged.Stored)
	for _, in := range a.parts {
		if in.file == f {
			addAll(stored, in.text.Changes)
		}
	}
	return !stored.Covers(f.has)
}

// take takes in what has just been read. With a position, it is the next of the log.
func (c *contents) take(a arrival, at *wire.Position) {
	for i := range a.parts {
		in := &a.parts[i]
		in.file.add(in, at != nil)
		if in.inTree {
			c.listed = nil
		}
	}
	c.name, c.size = cmp.Or(c.name, a.name), c.size+a.growth
	if at != nil {
		c.at, c.logged = *at, c.logged || a.name != "" || !c.isFolder && c.file(tree.ID{}).logged.HasBase
	}
}

// add reads and takes a payload that this machine has already accepted.
func (c *contents) add(data []byte, at *wire.Position) ([]part, error) {
	a, err := c.read(data)
	c.take(a, at)
	return a.parts, err
}

// list returns the files that exist, by their paths. It is only to be read.
func (c *contents) list() []File {
	if c.listed == nil {
		for id, f := range c.files {
			if state := f.State(f.has); state.Exists() {
				c.listed = append(c.listed, File{id.String(), state.Path(), state.Binary()})
			}
		}
		slices.SortFunc(c.listed, func(a, b File) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.ID, b.ID)) })
	}
	return c.listed
}

// wrap returns a payload of the share, given one of a file's text.
func (c *contents) wrap(id tree.ID, text []byte) []byte {
	if !c.isFolder {
		return text
	}
	return (&tree.Part{File: id, Text: text}).Append(tree.Start(""))
}

// readable returns a payload of the parts that read has made of a damaged one.
func (c *contents) readable(parts []part) []byte {
	if !c.isFolder {
		return undo.Encode(nil)
	}
	payload := tree.Start("")
	if c.logged {
		payload = tree.Start(c.name)
	}
	for _, in := range parts {
		payload = in.Append(payload)
	}
	return payload
}

// encode returns one payload of what the log holds, or of the rest. No file may be open.
func (c *contents) encode(logged bool) []byte {
	if !c.isFolder {
		return c.file(tree.ID{}).text(logged).Encode()
	}
	payload, whole := tree.Start(""), logged == c.logged
	if whole {
		payload = tree.Start(c.name)
	}
	for _, id := range slices.SortedFunc(maps.Keys(c.files), tree.ID.Compare) {
		f := c.files[id]
		out, text := tree.Part{File: id}, f.text(logged)
		if text.Base != nil || len(text.Changes) > 0 {
			out.Text = text.Encode()
		}
		if whole {
			out.Ops = f.Ops
			for _, v := range f.State(f.has).Versions {
				out.Blobs = append(out.Blobs, tree.Content{Of: v.ID, Data: f.blobs[v.ID]})
			}
		}
		if !out.Empty() {
			payload = out.Append(payload)
		}
	}
	return payload
}

// missing says why there is nothing to open in a log that has been read.
func missing(link wire.Link) error {
	return fmt.Errorf("the relay at %s %w", link.Relay(), ErrMissing)
}
