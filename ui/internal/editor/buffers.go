package editor

import (
	"slices"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/review/threads"
	"quire/internal/text/location"
	"quire/ui/internal/view"
)

// Buffers is the open documents. They are numbered from 1, those of the command line first.
type Buffers struct {
	editor *Editor
	all    []*view.Buffer
	lastID int
	sums   map[*view.Buffer]*uint64 // of the edits that the latest event has made

	followers []func(*view.Buffer, *participant.Followed) // the features' Follow hooks
}

// All returns them in the order of opening. The list is only to be read.
func (s *Buffers) All() []*view.Buffer { return s.all }

// Open asks for a document, which comes in an Opened event. It returns the number that this has. Input waits for it.
func (s *Buffers) Open(request document.Request, place location.Place) int {
	s.lastID++
	s.editor.keyboard.holdFor(s.lastID, nil)
	s.editor.do(Open{s.lastID, request, place})
	return s.lastID
}

// Add makes a buffer of a document that has opened. The caller gives it a view.
func (s *Buffers) Add(id int, doc *document.Document, style prefs.FileStyle) *view.Buffer {
	b := &view.Buffer{ID: id, Doc: doc, Style: style, Suggesting: doc.Review().Role() == threads.Commenter, Scrubbed: s.editor.env.Start.Scrubbed}
	doc.NoFinalNewline = style.NoFinalNewline
	sum := new(uint64)
	s.all, s.sums[b] = append(s.all, b), sum
	var followed participant.Followed // here, so that no edit needs memory of its own
	doc.Follow(func(f participant.Followed) {
		followed = f
		*sum += sumOf(&followed.Edit)
		if b.Trail != nil && f.Reset {
			b.Trail.Break()
		} else if b.Trail != nil {
			b.Trail.Follow(&followed.Edit)
		}
		if !b.Suggesting {
			s.follow(b, &followed)
		}
		followed = participant.Followed{}
	})
	b.Preview().Follow = func(f *participant.Followed) {
		for _, v := range s.editor.panes.Views() {
			if v.Buffer == b {
				v.FollowShown(f)
			}
		}
		if b.Suggesting {
			b.Drafted++
			s.follow(b, f)
		}
	}
	return b
}

// Suggest sets whether a buffer's edits become suggestions, which changes the text that commands work on.
func (s *Buffers) Suggest(b *view.Buffer, on bool) {
	if b.Suggesting == on {
		return
	}
	preview := b.Preview()
	move := preview.Source
	if on {
		move = preview.After
	}
	b.Suggesting, b.Drafted = on, b.Drafted+1
	for _, v := range s.editor.panes.Views() {
		for i, selection := range v.Selections {
			if v.Buffer == b {
				v.Selections[i].Anchor, v.Selections[i].Head, v.Run = move(selection.Anchor), move(selection.Head), view.NoRun
			}
		}
	}
	if preview.Differs() {
		s.follow(b, &participant.Followed{Reset: true})
	}
}

func (s *Buffers) follow(b *view.Buffer, f *participant.Followed) {
	e := s.editor
	for _, v := range e.panes.Views() {
		if v.Buffer == b {
			v.Follow(f)
		}
	}
	e.jobs.follow(b, f)
	for _, follow := range s.followers {
		follow(b, f)
	}
}

// Close ends a buffer and its views. With discard, its unsaved edits will not be
// there when the file is next opened.
func (s *Buffers) Close(b *view.Buffer, discard bool) {
	e := s.editor
	closed := Close{ID: b.ID, Cursor: b.ToDoc(e.panes.ViewOf(b).Head())}
	if !b.Doc.Private() && !b.Doc.File().Dirty() {
		closed.Path = b.Doc.Path()
	}
	b.Doc.Close(discard)
	s.Flush(b)
	e.do(closed)
	s.all = slices.DeleteFunc(s.all, func(other *view.Buffer) bool { return other == b })
	delete(s.sums, b)
	for v := e.panes.ViewOf(b); v != nil; v = e.panes.ViewOf(b) {
		e.panes.Remove(v)
	}
	for _, f := range e.features {
		if f.BufferClosed != nil {
			f.BufferClosed(b)
		}
	}
}

// Flush passes on what a document has to say and wants done. The editor does that
// after every event.
func (s *Buffers) Flush(b *view.Buffer) {
	e := s.editor
	for _, effect := range b.Doc.Take() {
		if _, restarts := effect.(document.Restart); restarts {
			e.keyboard.reread = e.env.Now.Add(longestHold)
		}
		e.do(ForDocument{b.ID, effect})
	}
	for _, notice := range b.Doc.Notices() {
		e.notify(notice)
	}
	b.Doc.Review().Unread = e.message.Topic == record.Reviewed
}

// advance starts an event.
func (s *Buffers) advance() {
	for _, b := range s.all {
		*s.sums[b] = 0
		b.Doc.Advance(s.editor.env.Now)
	}
}

// At returns the buffer of the file at a resolved path, or nil.
func (s *Buffers) At(path string) *view.Buffer {
	if i := slices.IndexFunc(s.all, func(b *view.Buffer) bool { return path != "" && b.Doc.Path() == path }); i >= 0 {
		return s.all[i]
	}
	return nil
}

// WithID returns the buffer that has a number, or nil.
func (s *Buffers) WithID(id int) *view.Buffer {
	if i := slices.IndexFunc(s.all, func(b *view.Buffer) bool { return b.ID == id }); i >= 0 {
		return s.all[i]
	}
	return nil
}
