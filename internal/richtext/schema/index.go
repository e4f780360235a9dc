package schema

import (
	"slices"
	"strings"

	"quire/piece"
)

// An Index knows where a text's objects are, and whether any paragraph has a place. It follows
// edits, and reads the whole text again only after one that may change those. The zero value is ready.
type Index struct {
	known, places bool
	objects       []Found
}

// Found is an object, at the offset of its character.
type Found struct {
	Pos   int
	Props piece.Props
}

// Objects returns those of the text that has been followed, in order. They are only to be read.
func (x *Index) Objects(text piece.Text) []Found {
	x.read(text)
	return x.objects
}

// MayHavePlaces reports false if that text has no table and no footnote.
func (x *Index) MayHavePlaces(text piece.Text) bool {
	x.read(text)
	return x.places
}

func (x *Index) read(text piece.Text) {
	if x.known {
		return
	}
	*x = Index{known: true}
	for run := range text.Runs(0, text.Len()+1) {
		x.places = x.places || hasPlace(run.Props)
		if !HasObject(run.Props) {
			continue
		}
		words := text.Slice(run.From, min(run.To+len(Object)-1, text.Len())).String() // a run may end inside a character
		for at := range len(words) {
			if strings.HasPrefix(words[at:], Object) {
				x.objects = append(x.objects, Found{run.From + at, run.Props})
			}
		}
	}
}

func hasPlace(props piece.Props) bool { return props.Get(InCell) != "" || props.Get(InNote) != "" }

// Follow takes in an edit, and reports whether the objects may now be others.
func (x *Index) Follow(e *piece.Edit) (changed bool) {
	if !x.known {
		return true
	}
	changed = IsObjectKey(e.Key) || HasObject(e.Props)
	x.places = x.places || IsPlaceKey(e.Key) || hasPlace(e.Props)
	for run := range e.Shared.Runs(0, e.Shared.Len()) {
		changed, x.places = changed || HasObject(run.Props), x.places || hasPlace(run.Props)
	}
	first, _ := slices.BinarySearchFunc(x.objects, e.From-len(Object)+1, func(o Found, pos int) int { return o.Pos - pos })
	for i := first; i < len(x.objects) && !e.IsFormat(); i++ {
		changed = changed || x.objects[i].Pos < e.To
		x.objects[i].Pos += e.Len() - (e.To - e.From)
	}
	x.known = !changed
	return changed
}
