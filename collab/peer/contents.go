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
	"quire/internal/protocol/session"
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
	early  []session.Event
}

type file struct {
	tree.File
	id      tree.ID
	origin  record.Origin
	base    []byte
	changes []undo.Change // until it is open
	has     undo.Vector   // those, and all that its peer has kept
	blobs   map[tree.OpID][]byte
	size    int
	logged  record.Position
	peer    *Peer
}

// A part is what one payload has said of a file.
type part struct {
	tree.Part
	file   *file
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

// add takes in a payload, as far as it can be read. With a position, it is the next of the log.
func (c *contents) add(data []byte, at *wire.Position) (parts []part, err error) {
	payload := tree.Payload{Parts: []tree.Part{{Text: data}}}
	if c.isFolder {
		payload, err = tree.Decode(data)
	}
	for _, in := range payload.Parts {
		f := c.file(in.File)
		before := f.size
		news, unreadable := f.add(in, at != nil)
		c.size += f.size - before
		if unreadable != nil {
			in.Text = nil
		}
		inTree := len(in.Ops)+len(in.Blobs) > 0 || len(news) > 0 && f.everDeleted()
		if inTree {
			c.listed = nil
		}
		parts, err = append(parts, part{in, f, news, inTree}), errors.Join(err, unreadable)
	}
	c.name = cmp.Or(c.name, payload.Name)
	if at != nil {
		c.at, c.logged = *at, c.logged || payload.Name != "" || !c.isFolder && c.file(tree.ID{}).logged.HasBase
	}
	return parts, err
}

func (f *file) add(in tree.Part, logged bool) (news []undo.Change, err error) {
	for _, op := range in.Ops {
		if f.Merge(op) {
			f.size += opSize + len(op.Path)
		}
	}
	for _, blob := range in.Blobs {
		if len(f.blobs[blob.Of]) == 0 {
			f.blobs[blob.Of], f.size = blob.Data, f.size+len(blob.Data)
		}
	}
	if len(in.Text) == 0 {
		return nil, nil
	}
	text, err := participant.ReadPayload(in.Text)
	if text.Base != nil && f.base == nil {
		f.base, f.origin, f.size = text.Base, text.Origin, f.size+len(text.Base)
	} else if text.Base != nil && text.Origin.ID != f.origin.ID && f.id == (tree.ID{}) {
		return nil, errOtherDocument
	}
	if logged {
		f.logged.HasBase = f.logged.HasBase || text.Base != nil
		addAll(f.logged.Stored, text.Changes)
	}
	news = participant.Beyond(f.has, text.Changes)
	addAll(f.has, news)
	f.size += sizeOf(news)
	if f.peer == nil {
		f.changes = append(f.changes, news...)
	}
	return news, err
}

// everDeleted reports whether an edit could bring the file back.
func (f *file) everDeleted() bool {
	return slices.ContainsFunc(f.Ops, func(op tree.Op) bool { return op.Kind == tree.Delete })
}

func (f *file) unsent() bool { return !f.logged.Stored.Covers(f.has) }

// opSize is what an operation counts for, beside its text.
const opSize = 8

func sizeOf(changes []undo.Change) (size int) {
	for i := range changes {
		for _, op := range changes[i].Ops {
			size += opSize + len(op.Text)
		}
	}
	return size
}

func addAll(set undo.Vector, changes []undo.Change) {
	for i := range changes {
		set.Add(&changes[i])
	}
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

// readable returns a payload of the parts that add has made of a damaged one.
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

// text returns what the log holds of a file's text, or the rest.
func (f *file) text(logged bool) (text participant.Payload) {
	if logged == f.logged.HasBase {
		text.Base = f.base
	}
	if logged {
		text.Changes = f.logged.Stored.Select(f.changes)
	} else {
		text.Changes = participant.Beyond(f.logged.Stored, f.changes)
	}
	return text
}

// missing says why there is nothing to open in a log that has been read.
func missing(link wire.Link) error {
	return fmt.Errorf("the relay at %s %w", link.Relay(), ErrMissing)
}
