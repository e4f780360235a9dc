package peer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"quire/collab/wire"
	"quire/internal/share/tree"
	"quire/undo"
)

const maxPeople = 1000

// A Folder is one participant in a shared folder. It reads the tree, and opens each text as a [Peer]. Those
// have the folder's connection, so closing one closes all. It does not add, rename or delete files,
// and leaves it to the editor to refill a relay that has lost them.
type Folder struct {
	s       *share
	process uint64
	heard   int                       // the share's count of news at the last Merge
	others  map[uint64]*tree.Presence // by the key of the connection

	shown    *Peer            // the text that the others see this participant in
	presence map[*Peer][]byte // of each text
	inFlight []*Peer          // whose payloads the relay has yet to acknowledge, in order
}

// A File is one of a folder's.
type File struct {
	ID     string // stays the same when it is renamed
	Path   string // with slashes. Until an editor's Quire has told them apart, two files may have one.
	Binary bool
}

// A Visitor is someone else who has a folder open.
type Visitor struct {
	ID   uint64 // as in Person
	Name string
	File string // the ID of the one that they are in, or ""
}

// JoinFolder is [Join] for a link to a folder.
func JoinFolder(ctx context.Context, link wire.Link, o Options) (*Folder, error) {
	if !link.IsFolder() {
		return nil, errors.New("this link is to one text; use Join")
	}
	s, err := newShare(link, o)
	if err != nil {
		return nil, err
	}
	s.folder = &Folder{s: s, process: newID(), others: map[uint64]*tree.Presence{}, presence: map[*Peer][]byte{}}
	err = s.start(ctx, s.known.name != "", func() error {
		if s.known.name == "" {
			return missing(link)
		}
		s.folder.announce()
		s.folder.openUnsent()
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s.folder, nil
}

// Name returns the folder's own.
func (d *Folder) Name() string {
	d.s.mu.Lock()
	defer d.s.mu.Unlock()
	return d.s.known.name
}

// Files returns those that are there now, by their paths. The list is a snapshot that calls share, so it is only to be read.
func (d *Folder) Files() []File {
	d.s.mu.Lock()
	defer d.s.mu.Unlock()
	return slices.Clip(d.s.known.list())
}

// Open returns the peer of a text, the same each time, and shows the others that this participant is there.
func (d *Folder) Open(id string) (p *Peer, err error) {
	d.s.mu.Lock()
	defer d.s.mu.Unlock()
	f := d.find(id)
	if f == nil || f.base == nil {
		return nil, fmt.Errorf("the folder has no text %q", id)
	}
	p = f.peer
	if p == nil {
		p, err = d.open(f)
		if err != nil {
			return nil, err
		}
	}
	d.shown = p
	d.announce()
	d.s.finishStep()
	return p, nil
}

// Read returns the bytes of a file that is not text.
func (d *Folder) Read(id string) ([]byte, error) {
	d.s.mu.Lock()
	defer d.s.mu.Unlock()
	f := d.find(id)
	if f == nil || !f.State(f.has).Binary() {
		return nil, fmt.Errorf("the folder has no binary file %q", id)
	}
	latest := f.State(f.has).Latest()
	if latest == nil || len(f.blobs[latest.ID]) == 0 {
		return nil, errors.New("its bytes have not come yet")
	}
	c, err := undo.DecodeCheckpoint(f.blobs[latest.ID])
	if err != nil {
		return nil, err
	}
	return c.Text.Bytes(0, c.Text.Len())
}

// Others returns who else is here.
func (d *Folder) Others() (people []Visitor) {
	d.s.mu.Lock()
	defer d.s.mu.Unlock()
	for _, key := range slices.Sorted(maps.Keys(d.others)) {
		other := d.others[key]
		people = append(people, Visitor{ID: other.Author.ID, Name: other.Author.Name})
		if other.File != nil {
			people[len(people)-1].File = other.File.String()
		}
	}
	return people
}

// Wait is [Peer.Wait] for the tree, the people and all the open texts.
func (d *Folder) Wait(ctx context.Context) error {
	return d.s.until(ctx, func() bool { return d.s.hasNewsSince(d.heard) || slices.ContainsFunc(d.s.texts, (*Peer).hasNews) })
}

// Merge is [Peer.Merge] for all the open texts.
func (d *Folder) Merge() {
	d.s.mu.Lock()
	defer d.s.mu.Unlock()
	d.heard = d.s.news
	for _, p := range d.s.texts {
		p.heard = d.heard
		p.merge()
	}
}

// Connection is [Peer.Connection].
func (d *Folder) Connection() Connection { return d.s.lockedConnection() }

// Link is [Peer.Link].
func (d *Folder) Link() wire.Link { return d.s.lockedLink() }

// Receive is [Peer.Receive].
func (d *Folder) Receive(record []byte) error { return d.s.receiveKept(record) }

// Close is [Peer.Close].
func (d *Folder) Close() { d.s.close() }
