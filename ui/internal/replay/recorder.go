package replay

import (
	"io"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"

	"quire/internal/document"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/screen"
)

// A Sink takes a recording's lines. Add may be called from any goroutine.
type Sink interface {
	// Add keeps a line, which nothing will change. A checkpoint may replace all
	// that came before the last one.
	Add(Line)
	// Hashed gives the hash that belongs to the last event.
	Hashed(uint32)
	// Full reports whether it is time for a checkpoint.
	Full() bool
}

// eventsBetweenTries keeps a checkpoint that fails from slowing every key.
const eventsBetweenTries = 1000

// A Recorder is an editor whose run is recorded. Recording only looks on: the
// editor does the same without it.
type Recorder struct {
	*editor.Editor
	sink      Sink // nil once recording has stopped
	postponed int  // events until a checkpoint is tried again

	working atomic.Bool // the editor is running, so reads of a huge file may be its own
	mu      sync.Mutex
	blocks  map[blockName]bool // recorded since the last checkpoint
}

// NewRecorder returns a new editor. With no sink, nothing is recorded.
func NewRecorder(start editor.Start, sink Sink) *Recorder {
	if sink != nil {
		sink.Add(Line{Start: &start})
	}
	return &Recorder{Editor: editor.New(start, feature.All()), sink: sink, blocks: map[blockName]bool{}}
}

// Recording reports whether the run is still recorded. That ends for good when
// a private document opens.
func (r *Recorder) Recording() bool { return r.sink != nil }

// Handle is [editor.Editor.Handle], but returns a panic. The event is recorded
// first, in case it is the last.
func (r *Recorder) Handle(event editor.Event) (effects []editor.Effect, p *Panic) {
	o := openingIn(&event)
	if o != nil && o.Private {
		r.mu.Lock()
		r.sink = nil
		r.mu.Unlock()
	}
	if r.sink == nil {
		p = Guard(func() { effects = r.Editor.Handle(event) })
		return effects, p
	}
	kept := event
	if o != nil {
		masked := openingIn(&kept)
		masked.Link, masked.Store = maskLinks(o.Link), nil
		if o.Store != nil {
			o.Store = &tappedStore{o.Store, o.Origin.ID, r}
		}
	}
	r.sink.Add(Line{Event: &kept})
	r.working.Store(true)
	defer r.working.Store(false)
	p = Guard(func() {
		effects = r.Editor.Handle(event)
		r.sink.Hashed(r.Hash())
	})
	if p != nil {
		return effects, p
	}
	r.postponed = max(0, r.postponed-1)
	if r.postponed == 0 && r.sink.Full() && r.Quiet() {
		p = Guard(r.checkpoint)
	}
	return effects, p
}

// Draw is [editor.Editor.Draw], but returns a panic.
func (r *Recorder) Draw(g *screen.Grid) *Panic {
	r.working.Store(true)
	defer r.working.Store(false)
	return Guard(func() { r.Editor.Draw(g) })
}

// Showed records what is on screen, for a replay to compare.
func (r *Recorder) Showed(g *screen.Grid) {
	if r.sink != nil && !r.ShowsSecret() { // a link that is cut or wrapped would slip past the mask
		text := maskLinks(g.String())
		r.sink.Add(Line{Screen: &text})
	}
}

// Panicked records how the run ended.
func (r *Recorder) Panicked(p *Panic) {
	if r.sink != nil {
		r.sink.Add(Line{Panic: p})
	}
}

// checkpoint records the editor's state, and leaves that as it is.
func (r *Recorder) checkpoint() {
	c, err := r.Checkpoint()
	if err != nil {
		r.postponed = eventsBetweenTries
		return
	}
	kept, huge := copyOf(c, nil), false
	kept.Message.Text = maskLinks(c.Message.Text)
	for i := range kept.Buffers {
		d := &kept.Buffers[i].Document
		huge = huge || d.Store != nil
		d.Link, d.Store = maskLinks(d.Link), nil
	}
	r.mu.Lock()
	clear(r.blocks)
	r.sink.Add(Line{Checkpoint: kept})
	r.mu.Unlock()
	if huge { // a replay from here needs every block that it will read
		_, _ = editor.Restore(c, feature.All())
		r.DropLayouts()
	}
}

// openingIn returns the Opening in an event, if it has one, after giving the
// event a copy of its own.
func openingIn(event *editor.Event) *document.Opening {
	switch {
	case event.Opened != nil:
		opened := *event.Opened
		event.Opened = &opened
		return &opened.Opening
	case event.Document != nil && event.Document.Reopened != nil:
		news, opening := *event.Document, *event.Document.Reopened
		event.Document, news.Reopened = &news, &opening
		return &opening
	}
	return nil
}

// maskLinks returns text with the secret of every link in it crossed out.
func maskLinks(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	return regexp.MustCompile(`#[a-z0-9]{30,}`).ReplaceAllStringFunc(text, func(secret string) string {
		return "#" + strings.Repeat("x", len(secret)-1)
	})
}

const (
	blockSize = 4 << 10
	// Saving, counting and searching read this much at a time, in the background.
	// The editor needs no such read to keep its state.
	bulkRead = 1 << 20
)

type blockName struct {
	origin string
	offset int64
}

// A tappedStore records the blocks that the editor reads.
type tappedStore struct {
	io.ReaderAt
	origin   string
	recorder *Recorder
}

func (s *tappedStore) ReadAt(p []byte, off int64) (int, error) {
	n, err := s.ReaderAt.ReadAt(p, off)
	r := s.recorder
	if len(p) >= bulkRead || !r.working.Load() {
		return n, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for at := off - off%blockSize; at < off+int64(n) && r.sink != nil; at += blockSize {
		if name := (blockName{s.origin, at}); !r.blocks[name] {
			r.blocks[name] = true
			data := make([]byte, blockSize)
			size, _ := s.ReaderAt.ReadAt(data, at) // the last block is short
			r.sink.Add(Line{Block: &Block{s.origin, at, data[:size]}})
		}
	}
	return n, err
}
