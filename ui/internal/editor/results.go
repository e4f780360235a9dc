package editor

import (
	"slices"

	"quire/internal/document"
	"quire/internal/language"
	"quire/internal/text/location"
)

// Results is the list below the panes: what a search has found, or what a command has written.
// Any feature may fill it, and feature/results shows it.
type Results struct {
	Title    string           `json:",omitempty" scrub:"words"`
	Rows     []language.Place `json:",omitempty"` // one with no path is only words
	Output   bool             `json:",omitempty"` // of a command, so its places are problems
	Running  bool             `json:",omitempty"` // that has not ended
	Shown    bool             `json:",omitempty"`
	Chosen   int              `json:",omitempty"` // a row's number, from 1; 0 for none, which shows the end of an output
	Top      int              `json:",omitempty"`
	TakeKeys bool             `json:",omitempty"` // it is to have the keyboard

	// Agree, if set, makes the list a preview, which Enter agrees to. It closes when it loses the keyboard.
	Agree func() `json:"-"`
}

// Places shows a list to choose from. It takes a copy, since rows follow edits, and the recorder may still hold their event.
func (r *Results) Places(title string, places []language.Place) {
	*r = Results{Title: title, Rows: slices.Clone(places), Shown: true, Chosen: 1, TakeKeys: true}
}

// Step chooses the next row that is a place, or with -1 the one before, going round at the ends. It reports whether there is any.
func (r *Results) Step(by int) bool {
	n, at := len(r.Rows), r.Chosen-1
	if r.Chosen == 0 && by < 0 {
		at = 0
	}
	for range n {
		at = (at + by + n) % n
		if r.Rows[at].Path != "" {
			r.Chosen, r.Shown = at+1, true
			return true
		}
	}
	return false
}

// Visit goes to a place, and opens its file if need be.
func Visit(h Host, p language.Place) {
	b := h.Buffers().WithID(p.Buffer)
	if b == nil {
		if p.Path != "" {
			h.Buffers().Open(document.Request{Path: p.Path}, location.Place{Line: p.Line, Column: p.Column})
		}
		return
	}
	if h.View().Buffer != b {
		h.Panes().Focus(h.Panes().ViewOf(b))
	}
	v := h.View()
	v.StartCommand()
	v.Marking = false
	if _, known := b.Track().Since(p.Edits); !known {
		v.GoTo(location.Place{Line: p.Line, Column: p.Column})
		return
	}
	at, _, _ := b.Locate(p.Edits, p.Pos, p.Pos)
	v.MoveTo(v.Snap(v.FromDoc(at)))
	v.Centre = true
}
