// Package history shows a document's earlier versions, and who wrote each byte.
//
// Its state is the history browser while that is open, and for each view, whether it
// is coloured by author. Both wait until the document has read its history.
package history

import (
	"errors"
	"time"

	versions "quire/internal/text/history"
	"quire/internal/text/ranges"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

var errHuge = errors.New("a file over 32 MiB has undo, but no history to show")

type history struct {
	editor.Host
	// The views that are coloured by author. The blame is nil until the history has come.
	blames map[*view.View]*versions.Blame
}

// New returns the feature.
func New(host editor.Host) editor.Feature {
	h := &history{host, map[*view.View]*versions.Blame{}}
	return editor.Feature{
		Name: "history",
		Commands: editor.History.Of([]editor.Command{
			{Name: "history", Title: "History", Keys: editor.Keys{"Alt+H", "F7"}, Run: func(v *view.View) { h.Show(&browser{Host: host, of: v}) }},
			{Name: "authors", Title: "Colour by author, on or off", Keys: editor.Keys{"Alt+A", "F8"}, Run: h.toggleAuthors},
		}...),
		Handle: h.hear,
		Follow: h.followAuthors,
		Placed: func() {
			h.findAuthors()
			if b, open := h.Overlay().(*browser); open {
				b.update()
			}
		},
		ViewClosed: func(v *view.View) { delete(h.blames, v) },
		Marks:      h.marks,
		Status:     h.status,
		State:      editor.Keep(h.saveState, h.restoreState),
		Check:      h.checkAuthors,
	}
}

func (h *history) marks(v *view.View, from, to int) []render.Layer {
	if b, open := h.Overlay().(*browser); open && v == b.text {
		return []render.Layer{{Level: render.Changes, Shape: render.Columns, Marks: b.changes.In(from, to)}}
	}
	if blame := h.blames[v]; blame != nil {
		ink := func(s versions.Stamp) screen.Style { return h.Env().Theme.InkOf(s.Author) }
		return []render.Layer{{Level: render.Authors, Marks: ranges.Convert(blame.In(from, to), ink)}}
	}
	return nil
}

// timelineOf returns a view's history, if it has come. An error says it never will.
func timelineOf(v *view.View) (*versions.Timeline, error) {
	if v.Doc.Huge() {
		return nil, errHuge
	}
	past := v.Doc.History()
	if err := past.Ask(); err != nil || past.Reading() {
		return nil, err
	}
	if timeline, ok := past.Timeline(); ok {
		return timeline, nil
	}
	return nil, errors.New("the history cannot be read")
}

// credit says who made a change, and when.
func credit(env *editor.Env, stamp versions.Stamp) string {
	return phrase.Shorten(stamp.Author.Name, 16) + ", " + when(env, stamp.Time)
}

func zoneOf(env *editor.Env) *time.Location { return time.FixedZone("", env.Start.Zone) }

// when says a time as briefly as is clear today.
func when(env *editor.Env, seconds int64) string {
	return phrase.When(seconds, env.Now, env.Start.Zone)
}
