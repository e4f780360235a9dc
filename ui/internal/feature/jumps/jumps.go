// Package jumps has Go back and Go forward.
//
// Its state is the places that the cursor has left, on either side of where it is. It learns of a jump by
// watching, so no other feature need tell it: the cursor is in another file, or on another line that its view is to centre.
package jumps

import (
	"quire/internal/document/participant"
	"quire/internal/language"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

const (
	kept     = 100
	farLines = 100 // a move by as many is a jump too, such as to the end
)

// A spot is a position in the text of an open buffer, which follows edits. Once that is closed, it is a line of a file.
type spot struct {
	Buffer, Pos, Line int
	Path              string `scrub:"path"`
}

type state struct {
	Back, Forward []spot `json:",omitempty"`
	Here          spot
	Going         string `json:",omitempty" scrub:"path"` // the file that is being opened to go back or forward
}

type jumps struct {
	editor.Host
	state
	searched bool // the cursor has jumped under an overlay
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	j := &jumps{Host: h}
	return editor.Feature{
		Name: "jumps",
		Commands: editor.Moving.Of([]editor.Command{
			{Name: "go-back", Title: "Go back", Keys: editor.Keys{"Alt+("}, Run: func(*view.View) { j.travel(&j.Back, &j.Forward, "back") }},
			{Name: "go-forward", Title: "Go forward", Keys: editor.Keys{"Alt+)"}, Run: func(*view.View) { j.travel(&j.Forward, &j.Back, "forward") }},
		}...),
		Update: j.watch, Follow: j.follow,
		State: editor.Keep(func() state { return j.state }, func(s state) { j.state = s }),
	}
}

func (j *jumps) now() spot {
	v := j.View()
	s := spot{Buffer: v.ID, Pos: v.Head(), Path: v.Doc.Path()}
	if !v.Doc.Huge() { // whose lines may have to be read
		s.Line, _ = v.Text().LineAt(min(s.Pos, v.Text().Len()))
	}
	return s
}

// watch waits while a prompt is open, so that a whole search is one jump.
func (j *jumps) watch() {
	if j.Overlay() != nil {
		j.searched = j.searched || j.View().Centre
		return
	}
	was, now := j.Here, j.now()
	jumped := j.View().Centre || j.searched
	j.Here, j.searched = now, false
	far := max(now.Line-was.Line, was.Line-now.Line)
	switch {
	case now.Path != "" && now.Path == j.Going:
		j.Going = ""
	case was.Buffer == 0:
	case now.Buffer != was.Buffer, now.Pos != was.Pos && (far >= farLines || jumped && (far > 0 || j.View().Doc.Huge())):
		j.Back, j.Forward, j.Going = append(j.Back[max(0, len(j.Back)-kept+1):], was), nil, ""
	}
}

func (j *jumps) follow(b *view.Buffer, f *participant.Followed) {
	if f.Reset || f.Edit.IsFormat() {
		return
	}
	move := func(s *spot) {
		if s.Buffer == b.ID {
			s.Pos = f.Edit.Map(s.Pos, true)
		}
	}
	move(&j.Here)
	for _, side := range [][]spot{j.Back, j.Forward} {
		for i := range side {
			move(&side[i])
		}
	}
}

func (j *jumps) travel(from, to *[]spot, way string) {
	for here := j.now(); len(*from) > 0; {
		s := (*from)[len(*from)-1]
		*from = (*from)[:len(*from)-1]
		b := j.Buffers().WithID(s.Buffer)
		if b == nil && s.Path == "" || s.Buffer == here.Buffer && s.Pos == here.Pos {
			continue
		}
		*to = append(*to, here)
		place := language.Place{Path: s.Path, Line: s.Line + 1}
		if b == nil {
			j.Going = s.Path
		} else {
			place.Version, place.Pos = b.Version(), b.ToDoc(min(s.Pos, b.Text().Len()))
		}
		editor.Visit(j, place)
		j.Here = j.now()
		return
	}
	j.Say("There is no place to go %s to.", way)
}
