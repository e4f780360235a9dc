package batch

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
)

// opening is the overlay while a batch's files are opened. Under an overlay each goes into a tab
// behind the present one, so none takes the keyboard or half of a split.
type opening struct{ host editor.Host }

// Handle implements [editor.Overlay]. Typing goes on, and the next Update puts the overlay back.
func (o opening) Handle(event input.Event) {
	o.host.Show(nil)
	o.host.Keyboard().ToText(event)
}

// Draw implements [editor.Overlay].
func (opening) Draw(f *render.Frame) { f.Note("Opening the files…", f.Theme.Message) }

// Traits implements [editor.Overlay].
func (opening) Traits() editor.Traits { return editor.Traits{OwnBottomRow: true} }
