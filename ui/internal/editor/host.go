package editor

import (
	"fmt"

	"quire/internal/document/record"
	"quire/ui/internal/editing"
	"quire/ui/internal/pane"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

// host is the one implementation of Host.
type host struct{ e *Editor }

func (h host) Env() *Env              { return &h.e.env }
func (h host) View() *view.View       { return h.e.panes.Focused() }
func (h host) Panes() *pane.Layout    { return h.e.panes }
func (h host) Buffers() *Buffers      { return &h.e.buffers }
func (h host) Commands() *Commands    { return &h.e.commands }
func (h host) Keyboard() *Keyboard    { return &h.e.keyboard }
func (h host) Jobs() *Jobs            { return &h.e.jobs }
func (h host) Clipboard() *Clipboard  { return &h.e.clipboard }
func (h host) Results() *Results      { return &h.e.results }
func (h host) Message() record.Notice { return h.e.message }
func (h host) Tell(n record.Notice)   { h.e.message = n }
func (h host) Overlay() Overlay       { return h.e.overlay }
func (h host) Show(o Overlay)         { h.e.overlay = o }
func (h host) Do(effect Effect)       { h.e.do(effect) }

func (h host) Say(format string, args ...any) {
	h.Tell(record.Notice{Text: fmt.Sprintf(format, args...)})
}

func (h host) Fail(err error) bool {
	if err != nil {
		h.Tell(record.Notice{Text: phrase.Sentence(err.Error()), Problem: true})
	}
	return err != nil
}

func (h host) Apply(v *view.View, r editing.Result) bool { return h.Edit(v, r, view.NoRun, false) }

func (h host) Edit(v *view.View, r editing.Result, run view.Run, join bool) bool {
	if p := &h.e.keyboard.playback; p.playing && len(r.Edits) > 0 { // a macro's edits are one undo step
		join = p.edited == v.Buffer
		p.edited = v.Buffer
	}
	return !h.Fail(v.Edit(r, run, join, h.e.env.Millis()))
}

func (h host) Cancel() {
	for f := range h.e.active() {
		if f.Cancel != nil {
			f.Cancel(h.View())
		}
	}
}

// Quit leaves what is unsaved in the journals.
func (h host) Quit(q Quit) {
	for buffers := h.Buffers(); len(buffers.all) > 0; {
		buffers.Close(buffers.all[0], false)
	}
	h.e.quit = &q
}
