package files

import (
	"quire/internal/document/participant"
	"quire/internal/text/ranges"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// markUnsaved marks what an edit wrote. A deletion marks the byte after it.
func (f *files) markUnsaved(b *view.Buffer, followed *participant.Followed) {
	switch e := &followed.Edit; {
	case followed.Reset:
		f.unsaved.Drop(b)
	case !e.IsFormat():
		set := f.unsaved.Of(b)
		set.Follow(e, ranges.Exclusive)
		if !followed.Suggested {
			set.Put(ranges.Range[bool]{From: e.From, To: e.From + max(1, e.Len())})
		}
	}
}

func (f *files) unmarkSaved() {
	for b, set := range f.unsaved {
		if !set.Empty() && !b.Doc.File().Dirty() {
			f.unsaved.Drop(b)
		}
	}
}

// unsavedIn returns the unsaved parts of a buffer that lie before end.
func (f *files) unsavedIn(b *view.Buffer, end int) (parts []ranges.Selection) {
	for r := range f.unsaved.Of(b).In(0, end) {
		parts = append(parts, ranges.Selection{Anchor: r.From, Head: min(r.To, end)})
	}
	return parts
}

func (f *files) marks(v *view.View, from, to int) []render.Layer {
	set := f.unsaved[v.Buffer]
	if set == nil {
		return nil
	}
	look := func(bool) screen.Style { return f.Env().Theme.Unsaved }
	return []render.Layer{{Shape: render.LineNumbers, Marks: ranges.Convert(set.In(from, to), look)}}
}

// State is the unsaved parts of each buffer.
type State [][]ranges.Selection

func (f *files) saveState() (s State) {
	for _, b := range f.Buffers().All() {
		s = append(s, f.unsavedIn(b, b.Text().Len()+1))
	}
	return s
}

func (f *files) restoreState(s State) {
	for i, b := range f.Buffers().All() {
		if i >= len(s) {
			return
		}
		for _, part := range s[i] {
			f.unsaved.Of(b).Put(ranges.Range[bool]{From: part.From(), To: part.To()})
		}
	}
}
