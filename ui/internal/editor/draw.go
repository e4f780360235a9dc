package editor

import (
	"strings"

	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// Draw shows the editor on a grid.
func (e *Editor) Draw(g *screen.Grid) {
	g.Reset(e.env.Screen.Width, e.env.Screen.Height)
	if e.panes.Focused() == nil {
		return
	}
	f := e.frame(g)
	f.Panes(e.panes)
	for feature := range e.active() {
		if feature.Draw != nil {
			feature.Draw(f)
		}
	}
	if f.Height > 2 {
		f.StatusLine(f.StatusRow())
	}
	if f.Height > 1 && !e.traits().OwnBottomRow {
		e.drawBottomRow(f)
	}
	if e.overlay != nil {
		e.overlay.Draw(f)
	}
	f.Theme.Recolour(g)
}

func (e *Editor) frame(g *screen.Grid) *render.Frame {
	return &render.Frame{Grid: g, Screen: e.env.Screen, Theme: &e.env.Theme, Settings: &e.env.Settings, Message: e.message, Marks: e.marks, Status: e.status}
}

func (e *Editor) traits() Traits {
	if e.overlay == nil {
		return Traits{}
	}
	return e.overlay.Traits()
}

func (e *Editor) marks(v *view.View, from, to int) (layers []render.Layer) {
	for f := range e.active() {
		if f.Marks != nil {
			layers = append(layers, f.Marks(v, from, to)...)
		}
	}
	return layers
}

func (e *Editor) status() (string, []render.Field) {
	v, fields := e.panes.Focused(), make([]render.Field, 0, 8)
	for f := range e.active() {
		if f.Status != nil {
			fields = append(fields, f.Status(v)...)
		}
	}
	return e.panes.Title(v.Buffer), fields
}

// note returns the first that has text, or else the first that has hints.
func (e *Editor) note() (hints Note) {
	for f := range e.active() {
		if f.Note == nil {
			continue
		}
		if note := f.Note(e.panes.Focused()); note.Text != "" {
			return note
		} else if hints.Hints == nil {
			hints = note
		}
	}
	return hints
}

func (e *Editor) drawBottomRow(f *render.Frame) {
	v := e.panes.Focused()
	switch warning, note := v.Doc.Warning().String(), e.note(); {
	case e.message.Problem:
		f.Note(e.message.Text, f.Theme.Problem)
	case warning != "":
		f.Note(warning, f.Theme.Problem)
	case e.message.Text != "":
		f.Note(e.message.Text, f.Theme.Message)
	case e.jobs.Awaited() != nil:
		f.Note(e.jobs.label+"… Esc stops it.", f.Theme.Message)
	case note.Text != "":
		f.Note(note.Text, f.Theme.Question)
	case note.Hints != nil:
		f.Hints(note.Hints...)
	default:
		f.Hints(e.commands.hints(v)...)
	}
}

func (t *Commands) hints(v *view.View) (hints []render.Hint) {
	for _, c := range t.all {
		if c.Hint != "" && len(c.Keys) > 0 && (c.HintIf == nil || c.HintIf(v)) {
			hints = append(hints, render.Hint{Key: strings.Replace(string(c.Keys[0]), "Ctrl+", "^", 1), Word: c.Hint})
		}
	}
	return hints
}
