// Package guest is the editor behind the browser's page: package peer, with the terminal's editing commands. The
// page draws and takes keys, and asks a Guest to do all else. Its folders wasm and converter are the programs that the page loads.
//
// A Guest's state is one link's peer or folder, and a mirror of the text that the page has. That text changes only in
// Do, whose answer says how, so a position in a request always means what the page meant. One goroutine calls Do.
package guest

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/internal/share/roster"
)

const (
	// MaxSize is the most bytes of history, or of one text, that a page takes. A phone has room for little more.
	MaxSize = 16 << 20
	colours = 6 // as in the terminal, so that a person has one colour everywhere
)

// A source is a peer or a folder.
type source interface {
	Wait(context.Context) error
	Merge()
	Connection() peer.Connection
	Link() wire.Link
	Receive(record []byte) error
	Close()
}

// A Guest is one visit to a link.
type Guest struct {
	source
	folder *peer.Folder // nil for one text
	files  []peer.File  // as the page has them
	listed bool         // it has been given them
	doc    *document    // nil until one is opened
	copied clipboard
}

// Join returns once there is something to show.
func Join(ctx context.Context, link wire.Link, o peer.Options) (*Guest, error) {
	o.Review, o.MaxSize = true, MaxSize
	if link.IsFolder() {
		folder, err := peer.JoinFolder(ctx, link, o)
		return &Guest{source: folder, folder: folder}, err
	}
	p, err := peer.Join(ctx, link, o)
	return &Guest{source: p}, err
}

// Do does what the page asks.
func (g *Guest) Do(r Request) (u Update) {
	var err error
	switch r.Do {
	case "merge":
		if g.doc == nil {
			g.Merge()
		} else {
			g.doc.merge(r, g.Merge)
		}
		u.Files = g.changedFiles()
	case "open":
		u.Opened, err = g.open(r.Value)
	case "read":
		u.Data, err = g.read(r.Value)
	default:
		err = g.inDocument(r, &u)
	}
	if err != nil {
		u.Problem = sentence(err)
	}
	if d := g.doc; d != nil && !slices.Contains([]string{"read", "picture", "file", "bytes", "seen"}, r.Do) {
		d.report(r, &u)
	}
	u.Share = g.share()
	return u
}

func (g *Guest) inDocument(r Request, u *Update) error {
	d := g.doc
	if d == nil {
		return errors.New("no file is open")
	}
	d.take(r)
	for _, find := range []func(string) action{typingAction, formatAction, reviewAction, g.copied.action} {
		if do := find(r.Do); do != nil {
			return do(d, r, u)
		}
	}
	return fmt.Errorf("the page asked for %q, which there is not", r.Do)
}

// An action does one kind of request.
type action func(d *document, r Request, u *Update) error

func (g *Guest) open(id string) (*Opened, error) {
	p, _ := g.source.(*peer.Peer)
	if g.folder != nil {
		var err error
		p, err = g.folder.Open(id)
		if err != nil {
			return nil, err
		}
	}
	name := p.Name()
	if i := slices.IndexFunc(g.files, func(f peer.File) bool { return f.ID == id }); i >= 0 {
		name = path.Base(g.files[i].Path)
	}
	if g.doc != nil {
		g.doc.review.Follow(nil)
	}
	g.doc = newDocument(p, id, name)
	return g.doc.opened(), nil
}

func (g *Guest) read(id string) ([]byte, error) {
	if g.folder == nil {
		return nil, errors.New("this link is to no folder")
	}
	return g.folder.Read(id)
}

func (g *Guest) changedFiles() *[]File {
	if g.folder == nil {
		return nil
	}
	now := g.folder.Files()
	shared := len(now) > 0 && len(now) == len(g.files) && &now[0] == &g.files[0] // as after most merges
	same := g.listed && (shared || slices.Equal(now, g.files))
	g.files, g.listed = now, true
	if same {
		return nil
	}
	files := make([]File, len(now))
	for i, f := range now {
		files[i] = File(f)
	}
	return &files
}

func (g *Guest) share() *Share {
	link, now := g.Link(), g.Connection()
	s := &Share{Link: link.String(), Role: roster.RoleOf(link), State: string(now.State), Unsent: now.Unsent, Reason: now.Reason, People: []Visitor{}}
	visitor := func(id uint64, name, file string) Visitor {
		return Visitor{Author: authorOf(id, name), ID: strconv.FormatUint(id, 16), File: file}
	}
	if d := g.doc; d != nil {
		for _, other := range d.peer.Others() {
			v := visitor(other.ID, other.Name, d.id)
			for _, sel := range other.Selections {
				v.Selections = append(v.Selections, Selection{d.unitOfText(sel.Anchor), d.unitOfText(sel.Head)})
			}
			s.People = append(s.People, v)
		}
	}
	if g.folder != nil {
		s.Folder = g.folder.Name()
		for _, other := range g.folder.Others() {
			if g.doc == nil || other.File != g.doc.id {
				s.People = append(s.People, visitor(other.ID, other.Name, other.File))
			}
		}
	}
	return s
}

func authorOf(id uint64, name string) Author { return Author{name, int(id % colours)} }
