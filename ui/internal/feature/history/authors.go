package history

import (
	"fmt"

	"quire/internal/document/participant"
	versions "quire/internal/text/history"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func (h *history) toggleAuthors(v *view.View) {
	if _, on := h.blames[v]; on {
		delete(h.blames, v)
	} else {
		h.blames[v] = nil
	}
}

// findAuthors gives the history to the views that have been waiting for it.
func (h *history) findAuthors() {
	for _, v := range h.Panes().Views() {
		if blame, on := h.blames[v]; !on || blame != nil {
			continue
		}
		if timeline, err := timelineOf(v); h.Fail(err) {
			delete(h.blames, v)
		} else if timeline != nil {
			h.blames[v] = timeline.Blame(timeline.Len())
			for in := range v.Preview().Insets(0, v.Shown().Len()) {
				if by := in.Thread.Opener; v.Suggesting {
					h.blames[v].Follow(piece.Edit{From: in.From, To: in.From, Shared: v.Shown().Slice(in.From, in.To)}, versions.Stamp{Author: by.Author, Time: by.Time})
				}
			}
		}
	}
}

// hear has the authors found again when a document has a new history.
func (h *history) hear(event *editor.Event) {
	for v := range h.blames {
		if d := event.Document; d != nil && d.ID == v.ID && d.Reopened != nil {
			h.blames[v] = nil
		}
	}
}

func (h *history) followAuthors(b *view.Buffer, f *participant.Followed) {
	for v, blame := range h.blames {
		switch {
		case v.Buffer != b || blame == nil:
		case f.Reset:
			h.blames[v] = nil
		default:
			blame.Follow(f.Edit, f.By)
		}
	}
}

func (h *history) status(v *view.View) []render.Field {
	blame := h.blames[v]
	if blame == nil {
		return nil
	}
	stamp, found := blame.At(min(v.Head(), blame.Len()-1))
	if !found {
		return nil
	}
	return []render.Field{{Text: " " + credit(h.Env(), stamp) + " ", Style: h.Env().Theme.Of(stamp.Author), Slot: render.Credit}}
}

func (h *history) checkAuthors(v *view.View) error {
	if blame := h.blames[v]; blame != nil && blame.Len() != v.Text().Len() {
		return fmt.Errorf("the authors are out of step: they cover %d of %d bytes", blame.Len(), v.Text().Len())
	}
	return nil
}

// State says, for each view, whether it is coloured by author.
type State []bool

func (h *history) saveState() (s State) {
	for _, v := range h.Panes().Views() {
		_, on := h.blames[v]
		s = append(s, on)
	}
	return s
}

func (h *history) restoreState(s State) {
	for i, v := range h.Panes().Views() {
		if i < len(s) && s[i] {
			h.blames[v] = nil
		}
	}
	h.findAuthors()
}
