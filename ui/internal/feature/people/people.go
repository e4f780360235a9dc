// Package people shows who else is here, and goes to them or follows them, from file to
// file in a shared folder. Its state is whom the user follows, and the file on its way.
package people

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/document"
	"quire/internal/share/report"
	"quire/internal/text/location"
	"quire/internal/text/ranges"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
	"quire/undo"
)

// maxNamed is how many peers the status line names.
const maxNamed = 4

// State is the feature's part of a checkpoint.
type State struct {
	Following uint64 `json:",omitempty" scrub:"keep"` // the key of someone in a shared folder
	Root      string `json:",omitempty" scrub:"path"` // of that folder
	Asked     string `json:",omitempty" scrub:"path"` // the last file that was opened to follow them
	Borrowed  int    `json:",omitempty"`              // its buffer, if that was not open before
}

type people struct {
	editor.Host
	State
}

// A person is someone in the view's file, or elsewhere in its shared folder.
type person struct {
	report.Person
	label string
	here  bool
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	p := &people{Host: h}
	return editor.Feature{
		Name: "people",
		Commands: editor.Together.Of([]editor.Command{
			{Name: "peers", Title: "Who is here: jump to a peer", Keys: editor.Keys{"Alt+K"}, Run: func(v *view.View) { p.pick(v, "Who is here", p.jump) }},
			{Name: "follow", Title: "Follow a peer", Run: func(v *view.View) { p.pick(v, "Follow", p.follow) }},
		}...),
		Handle: p.hear, Update: p.keepFollowing, Marks: p.marks, Status: p.status, Check: checkPeers,
		State: editor.Keep(func() State { return p.State }, func(s State) { p.State = s }),
	}
}

// around returns everyone, those in the view's file first.
func (p *people) around(v *view.View) (all []person) {
	folder := p.Env().FolderOf(v)
	for _, peer := range v.Doc.Share().People().Peers() {
		here := person{Person: report.Person{Key: peer.Key, Author: peer.Author}, here: true}
		if cursor, known := peer.Cursor(); known {
			line, _ := v.Doc.Text().LineAt(cursor)
			here.Line = line + 1
		}
		if folder != nil {
			here.Path, _ = folder.Holds(v.Doc.Path())
		}
		all = append(all, here)
	}
	for i := 0; folder != nil && i < len(folder.People); i++ {
		if other := folder.People[i]; !slices.ContainsFunc(all, func(known person) bool { return known.Key == other.Key }) {
			all = append(all, person{Person: other})
		}
	}
	if len(all) == 0 {
		return nil
	}
	authors := make([]undo.Author, len(all), len(all)+1)
	for i := range all {
		authors[i] = all[i].Author
	}
	for i, label := range report.Labels(append(authors, v.Doc.Participant().Author()))[:len(all)] {
		all[i].label = label
	}
	return all
}

func (who person) place() string {
	switch {
	case who.Path != "" && who.Line > 0:
		return fmt.Sprintf("%s:%d", who.Path, who.Line)
	case who.Line > 0:
		return fmt.Sprintf("line %d", who.Line)
	case who.Path == "" && !who.here:
		return "in no file"
	}
	return who.Path
}

func (p *people) pick(v *view.View, title string, accept func(*view.View, person)) {
	all := p.around(v)
	if len(all) == 0 {
		p.Say("Nobody else is here.")
		return
	}
	items := make([]widget.Item, len(all))
	for i, who := range all {
		items[i] = widget.Item{Label: who.label, Detail: who.place()}
	}
	dialog.Pick(p, title, items, func(i int) {
		for _, who := range p.around(v) { // they may have moved or left meanwhile
			if who.Key == all[i].Key {
				accept(v, who)
			}
		}
	})
}

func (p *people) jump(v *view.View, who person) {
	switch peer, cursor := v.Doc.Share().People().CursorOf(who.Key); {
	case peer != nil:
		v.MoveTo(v.Snap(v.FromDoc(cursor)))
		v.Centre = true
	case who.Path == "":
		p.Say("%s has no shared file on screen.", who.label)
	case !who.here:
		p.Buffers().Open(document.Request{Path: pathOf(p.Env().FolderOf(v), who.Person)}, location.Place{Line: max(1, who.Line)})
	}
}

func pathOf(folder *report.Status, who report.Person) string {
	return filepath.Join(folder.Root, filepath.FromSlash(who.Path))
}

func (p *people) marks(v *view.View, from, to int) (layers []render.Layer) {
	for _, peer := range v.Doc.Share().People().Peers() {
		look := func(ranges.Direction) screen.Style { return p.Env().Theme.Of(peer.Author) }
		marks := ranges.Convert(peer.Selections.In(v.ToDoc(from), v.ToDoc(to)+1), look)
		layers = append(layers, render.Layer{Level: render.Peers, Shape: render.Columns, Space: render.InDocument, Marks: marks})
	}
	return layers
}

// status names those in this file in their colours, and the others plainly.
func (p *people) status(v *view.View) (fields []render.Field) {
	all, looks := p.around(v), &p.Env().Theme
	for i, who := range all {
		name := " " + phrase.Shorten(who.label, 16) + " "
		if who.Key == v.Following || who.Key == p.Following {
			fields = append(fields, render.Field{Text: " following" + name, Style: looks.Of(who.Author), Slot: render.Following, Rank: 1})
		}
		field := render.Field{Text: name, Style: looks.Of(who.Author), Slot: render.People, Rank: 4}
		if !who.here {
			field.Text, field.Style = strings.TrimSpace(name), screen.Style{}
		}
		if i == 0 {
			field.Rank = 2
		}
		if i < maxNamed {
			fields = append(fields, field)
		}
	}
	if len(all) > maxNamed {
		fields = append(fields, render.Field{Text: fmt.Sprintf("+%d", len(all)-maxNamed), Slot: render.People, Rank: 2})
	}
	return fields
}

func checkPeers(v *view.View) error {
	for _, peer := range v.Doc.Share().People().Peers() {
		for r := range peer.Selections.All() {
			if length := v.Doc.Text().Len(); r.From < 0 || r.To > length {
				return fmt.Errorf("a peer's selection is out of range: %v in %d bytes", r, length)
			}
		}
	}
	return nil
}
