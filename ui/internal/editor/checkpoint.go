package editor

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"
	"unicode/utf8"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/share/report"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/input"
	"quire/ui/internal/pane"
	"quire/ui/internal/view"
	"quire/undo"
)

// A Checkpoint is an editor at a quiet moment, as plain data. A recording can
// start from one, and drop the events before it.
//
// Taking one changes nothing in the running editor, and only a replay is ever
// restored from one. So state that is left out costs the user nothing, but makes
// that replay differ from the run, which the monkey reports.
type Checkpoint struct {
	Start   Start
	Time    int64
	LastID  int
	Buffers []BufferCheckpoint
	pane.State
	Project   string          `json:",omitempty" scrub:"path"`
	Folders   []report.Status `json:",omitempty"`
	Message   record.Notice
	LastJob   int
	Clipboard [][]byte        `scrub:"checkpoint"` // each part as an undo.Checkpoint
	Source    ClipboardSource `json:",omitzero"`

	Features map[string]json.RawMessage `scrub:"owner"` // by their names; see StateTypes
}

// A BufferCheckpoint is one document of a Checkpoint.
type BufferCheckpoint struct {
	ID         int
	Document   document.State
	Style      prefs.FileStyle
	TypedAt    int64
	Suggesting bool          `json:",omitempty"`
	Trail      *ranges.Trail `json:",omitempty"`
	Joints     []view.Joint  `json:",omitempty"`
}

// A State is a feature's part of a checkpoint.
type State struct {
	kind    reflect.Type
	save    func() (json.RawMessage, error)
	restore func(json.RawMessage) error
}

// Keep returns the State that two functions save and restore. T is stored as JSON, and
// each of its fields that could hold text needs a scrub tag. Restore is called once
// the views are placed; they and the buffers are in the same order as at the save.
func Keep[T any](save func() T, restore func(T)) *State {
	return &State{
		kind: reflect.TypeFor[T](),
		save: func() (json.RawMessage, error) { return json.Marshal(save()) },
		restore: func(data json.RawMessage) error {
			var state T
			if err := json.Unmarshal(data, &state); err != nil {
				return err
			}
			restore(state)
			return nil
		},
	}
}

// StateTypes returns the type of each feature's part of a checkpoint.
func (e *Editor) StateTypes() map[string]reflect.Type {
	types := map[string]reflect.Type{}
	for _, f := range e.features {
		if f.State != nil {
			types[f.Name] = f.State.kind
		}
	}
	return types
}

// Quiet reports whether a Checkpoint can be taken now.
func (e *Editor) Quiet() bool {
	return e.panes.Focused() != nil && e.overlay == nil && e.keyboard.quiet() && len(e.jobs.running) == 0 && !e.busy() &&
		utf8.ValidString(e.message.Text) && // JSON would not keep it
		!slices.ContainsFunc(e.buffers.all, func(b *view.Buffer) bool { return !b.Doc.Quiet() }) &&
		!slices.ContainsFunc(e.panes.Views(), func(v *view.View) bool { return !v.Quiet() }) &&
		!slices.ContainsFunc(e.clipboard.parts, func(t piece.Text) bool { return t.Len() > MaxCopied })
}

func (e *Editor) busy() bool {
	for f := range e.active() {
		if f.Busy != nil && f.Busy() {
			return true
		}
	}
	return false
}

// Checkpoint returns a quiet editor as plain data. That shares memory with the
// editor, so copy it before the next event.
func (e *Editor) Checkpoint() (*Checkpoint, error) {
	c := &Checkpoint{
		Start: e.env.Start, Time: e.env.Millis(), LastID: e.buffers.lastID, State: e.panes.Save(), Message: e.message,
		Project: e.env.Project, Folders: e.env.Folders, LastJob: e.jobs.lastID, Source: e.clipboard.source, Features: map[string]json.RawMessage{},
	}
	c.Start.Size, c.Start.Settings = input.Size(e.env.Screen), new(e.env.Settings)
	for _, b := range e.buffers.all {
		state, err := b.Doc.State()
		if err != nil {
			return nil, err
		}
		c.Buffers = append(c.Buffers, BufferCheckpoint{b.ID, state, b.Style, b.TypedAt, b.Suggesting, b.Trail, b.Joints})
	}
	for _, part := range e.clipboard.parts {
		data, err := undo.Checkpoint{Text: part}.Encode()
		if err != nil {
			return nil, err
		}
		c.Clipboard = append(c.Clipboard, data)
	}
	for _, f := range e.features {
		if f.State == nil {
			continue
		}
		data, err := f.State.save()
		if err != nil {
			return nil, err
		}
		c.Features[f.Name] = data
	}
	return c, nil
}

var errBadCheckpoint = errors.New("the checkpoint does not describe an editor")

// Restore returns the editor of a checkpoint. The two share no memory.
func Restore(c *Checkpoint, features []Constructor) (*Editor, error) {
	e := New(c.Start, features)
	e.env.Now, e.buffers.lastID, e.message = time.UnixMilli(c.Time), c.LastID, c.Message
	e.env.Project, e.env.Folders = c.Project, slices.Clone(c.Folders)
	e.jobs.lastID, e.clipboard.source = c.LastJob, c.Source
	for _, b := range c.Buffers {
		doc, err := document.Restore(b.Document, e.env.Now)
		if err != nil {
			return nil, err
		}
		added := e.buffers.Add(b.ID, doc, b.Style)
		added.TypedAt, added.Suggesting, added.Joints = b.TypedAt, b.Suggesting, slices.Clone(b.Joints)
		if b.Trail != nil {
			added.Trail = &ranges.Trail{Version: b.Trail.Version, Shifts: slices.Clone(b.Trail.Shifts)}
		}
	}
	for _, data := range c.Clipboard {
		part, err := undo.DecodeCheckpoint(data)
		if err != nil {
			return nil, err
		}
		e.clipboard.parts = append(e.clipboard.parts, part.Text)
	}
	if !e.panes.Restore(c.State, e.buffers.WithID) {
		return nil, errBadCheckpoint
	}
	e.panes.Arrange(e.env.Screen, &e.env.Settings)
	for _, f := range e.features {
		if data := c.Features[f.Name]; f.State != nil && data != nil {
			if err := f.State.restore(data); err != nil {
				return nil, fmt.Errorf("%w: %s: %w", errBadCheckpoint, f.Name, err)
			}
		}
	}
	e.place() // a feature's state may take room
	return e, nil
}

// DropLayouts empties the caches of laid-out lines, so that this editor makes the same
// reads of a huge file as one restored from a checkpoint.
func (e *Editor) DropLayouts() {
	for _, v := range e.panes.Views() {
		v.DropCaches()
	}
	e.panes.Arrange(e.env.Screen, &e.env.Settings)
}
