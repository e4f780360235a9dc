package editor

import (
	"encoding/binary"
	"errors"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/text/search"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/undo"
)

// A Checkpoint is an editor at a quiet moment, as plain data. A recording can
// start from one, and drop the events before it.
//
// Taking one changes nothing in the running editor, and only a replay is ever
// restored from one. So state that is left out costs the user nothing, but makes
// that replay differ from the run, which the monkey reports.
type Checkpoint struct {
	Start     Start
	Time      int64
	LastID    int
	Buffers   []BufferCheckpoint
	Views     []ViewCheckpoint
	Current   int
	Parked    []int `json:",omitempty"` // of the views
	Message   record.Notice
	LastJob   int
	Query     search.Query
	Macro     []MacroStep     `json:",omitempty"`
	Clipboard [][]byte        `scrub:"checkpoint"` // each part as an undo.Checkpoint
	Source    ClipboardSource `json:",omitzero"`
}

// A BufferCheckpoint is one document of a Checkpoint.
type BufferCheckpoint struct {
	ID       int
	Document document.State
	ShowLink bool
	Style    prefs.FileStyle
	Unsaved  []editing.Selection `json:",omitempty"`
	TypedAt  int64
}

// A ViewCheckpoint is one view of a Checkpoint.
type ViewCheckpoint struct {
	Buffer           int
	Selections       []editing.Selection
	Primary, Top     int
	Marking, Tracing bool
	Centre           bool `json:",omitempty"`
	Run              run
	Seat             seat
	Left             int
	Following        uint64 `json:",omitempty" scrub:"keep"`
	Highlight        Highlight
	Goals            []int
	Next             []editing.Setting
	Authors          bool `json:",omitempty"`
}

// Quiet reports whether a Checkpoint can be taken now.
func (e *Editor) Quiet() bool {
	return e.view != nil && e.overlay == nil && e.leaving == nil && e.exporting == nil && e.now.UnixMilli() >= e.surplus.until &&
		len(e.jobs)+len(e.held) == 0 && !e.holding() && !e.macro.recording && !e.macro.playing && !e.click.held && e.now.UnixMilli()-e.click.time > doubleClick &&
		utf8.ValidString(e.message.Text) && // JSON would not keep it
		!slices.ContainsFunc(e.buffers, func(b *buffer) bool { return !b.doc.Quiet() }) &&
		!slices.ContainsFunc(e.views, func(v *view) bool { return v.onceRich != nil || v.run == completing || v.pending != Place{} }) &&
		!slices.ContainsFunc(e.clipboard, func(t piece.Text) bool { return t.Len() > mostCopied })
}

// Checkpoint returns a quiet editor as plain data. That shares memory with the
// editor, so copy it before the next event.
func (e *Editor) Checkpoint() (*Checkpoint, error) {
	c := &Checkpoint{Start: e.start, Time: e.now.UnixMilli(), LastID: e.lastID, Current: slices.Index(e.views, e.view), Message: e.message}
	c.Start.Size, c.Start.Settings = e.size, new(e.settings)
	c.LastJob, c.Query, c.Macro, c.Source = e.lastJob, e.query, e.macro.steps, e.source
	for _, b := range e.buffers {
		state, err := b.doc.State()
		if err != nil {
			return nil, err
		}
		c.Buffers = append(c.Buffers, BufferCheckpoint{b.id, state, b.showLink, b.style, b.unsaved.ranges(0, b.unsaved.length+1), b.typedAt})
	}
	for _, v := range e.parked {
		c.Parked = append(c.Parked, slices.Index(e.views, v))
	}
	for _, v := range e.views {
		highlight := v.highlight
		if v.lexed != v.doc.Path() { // the view drops these when it is next shown
			highlight = Highlight{}
		}
		c.Views = append(c.Views, ViewCheckpoint{
			Buffer: v.id, Selections: v.selections, Primary: v.primary, Top: v.top, Marking: v.marking, Tracing: v.tracing, Centre: v.centre,
			Run: v.run, Seat: v.seat, Left: v.left, Following: v.following, Highlight: highlight, Goals: v.goals, Next: v.next, Authors: v.authors,
		})
	}
	for _, part := range e.clipboard {
		data, err := undo.Checkpoint{Text: part}.Encode()
		if err != nil {
			return nil, err
		}
		c.Clipboard = append(c.Clipboard, data)
	}
	return c, nil
}

var errBadCheckpoint = errors.New("the checkpoint does not describe an editor")

// Restore returns the editor of a checkpoint, and shares nothing with that.
func Restore(c *Checkpoint) (*Editor, error) {
	e := New(c.Start)
	e.now, e.lastID, e.message = time.UnixMilli(c.Time), c.LastID, c.Message
	e.lastJob, e.query, e.macro.steps, e.source = c.LastJob, c.Query, c.Macro, c.Source
	for _, b := range c.Buffers {
		doc, err := document.Restore(b.Document, e.now)
		if err != nil {
			return nil, err
		}
		restored := e.addBuffer(b.ID, doc)
		restored.showLink, restored.style, restored.typedAt = b.ShowLink, b.Style, b.TypedAt
		for _, changed := range b.Unsaved {
			restored.unsaved.mark(changed.From(), changed.To())
		}
	}
	for _, data := range c.Clipboard {
		part, err := undo.DecodeCheckpoint(data)
		if err != nil {
			return nil, err
		}
		e.clipboard = append(e.clipboard, part.Text)
	}
	if err := e.restoreViews(c); err != nil {
		return nil, err
	}
	e.settleViews()
	e.settleHistory()
	return e, nil
}

func (e *Editor) restoreViews(c *Checkpoint) error {
	for _, v := range c.Views {
		b := e.buffer(v.Buffer)
		if b == nil || v.Primary < 0 || v.Primary >= len(v.Selections) {
			return errBadCheckpoint
		}
		e.views = append(e.views, &view{
			buffer: b, selections: slices.Clone(v.Selections), primary: v.Primary, top: v.Top, marking: v.Marking,
			tracing: v.Tracing, centre: v.Centre, run: v.Run, goals: slices.Clone(v.Goals), next: slices.Clone(v.Next),
			seat: v.Seat, left: v.Left, following: v.Following, highlight: v.Highlight.clone(), lexed: b.doc.Path(),
			authors: v.Authors, settled: b.doc.Edits(),
		})
	}
	absent := func(i int) bool { return i < 0 || i >= len(e.views) }
	if absent(c.Current) || slices.ContainsFunc(c.Parked, absent) {
		return errBadCheckpoint
	}
	e.view = e.views[c.Current]
	for _, i := range c.Parked {
		e.parked = append(e.parked, e.views[i])
	}
	return nil
}

// DropLayouts empties the caches of laid-out lines, so that the editor reads again
// whatever one that was restored would have to.
func (e *Editor) DropLayouts() {
	for _, v := range e.views {
		v.cache = nil
	}
	e.arrange()
}

// Hash sums up the state, quickly enough to take after every event. It leaves
// out links, which recordings mask, and how the text is cut into pieces, which a
// checkpoint does not keep.
func (e *Editor) Hash() uint32 {
	b := make([]byte, 0, 256)
	add := func(numbers ...int) {
		for _, n := range numbers {
			b = binary.AppendVarint(b, int64(n))
		}
	}
	add(e.size.Width, e.size.Height, len(e.message.Text), len(e.clipboard), slices.Index(e.views, e.view))
	if e.overlay != nil {
		add(1)
	}
	for _, v := range e.views {
		primary := v.selections[v.primary]
		add(v.id, v.doc.Text().Len(), int(v.typed), v.top, len(v.selections), primary.Anchor, primary.Head)
	}
	return uint32(xxhash.Sum64(b)) | 1
}

// sum adds an edit to the hash of those that an event has made to a buffer. Each
// byte adds its own share, so an edit sums the same whole or in parts.
func (b *buffer) sum(e *piece.Edit) {
	const prime = 1099511628211
	if e.IsFormat() {
		b.typed += uint64(e.To*e.To-e.From*e.From) * (xxhash.Sum64String(e.Key) + prime*xxhash.Sum64String(e.Value))
		return
	}
	b.typed += uint64(e.To-e.From) * prime
	for i := range len(e.Text) {
		b.typed += uint64(e.From+i+1) * (uint64(e.Text[i]) + prime)
	}
}

// Rescue returns the effects that keep what was typed, once the editor has
// panicked. Each document is tried on its own, since any may be broken.
func (e *Editor) Rescue() []Effect {
	for _, b := range e.buffers {
		func() {
			defer func() { _ = recover() }() // its journal has all but the last event's edits
			e.drain(b)
		}()
	}
	return slices.DeleteFunc(e.effects, func(effect Effect) bool {
		f, _ := effect.(ForDocument)
		_, commits := f.Effect.(document.Commit)
		return !commits
	})
}
