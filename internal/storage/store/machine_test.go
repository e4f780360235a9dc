package store_test

import (
	"path/filepath"
	"strings"
	"time"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/piece"
	"quire/undo"
)

// tester is what both testing and rapid give a test.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A machine is a simulated disk with one file, and that file's journal.
type machine struct {
	t       tester
	path    string
	disk    textfile.Memory
	store   journal.Memory
	place   journal.Folder // if set, the journal is there and not in store
	private bool
	author  uint64
	opened  uint64
	now     time.Time
}

func newMachine(t tester, text string) *machine {
	m := &machine{t: t, path: filepath.Clean("/home/notes.txt"), author: 1, now: time.Unix(1e9, 0)}
	m.write(text)
	return m
}

func (m *machine) write(text string) { m.disk.WriteFile(m.path, []byte(text)) }

func (m *machine) file() string {
	data, _ := m.disk.ReadFile(m.path)
	return string(data)
}

func (m *machine) wantFile(want string) {
	m.t.Helper()
	if got := m.file(); got != want {
		m.t.Fatalf("the file holds %q, want %q", got, want)
	}
}

func (m *machine) must(err error) {
	m.t.Helper()
	if err != nil {
		m.t.Fatalf("%v", err)
	}
}

// A window is a document and its keeper.
type window struct {
	*document.Document
	m      *machine
	keeper *store.Store
	said   string   // every notice
	sent   [][]byte // payloads for the relay
}

func (m *machine) journal(journal.Folder) *journal.Journal {
	if m.place != "" {
		return journal.Open(m.place)
	}
	return journal.New(&m.store)
}

func (m *machine) env() store.Env {
	return store.Env{
		FS: &m.disk, StateDir: "/state", Author: undo.Author{ID: m.author},
		Journal: m.journal,
		Random:  func() uint64 { m.opened++; return m.author<<32 | m.opened<<2 },
		Now:     func() time.Time { return m.now },
	}
}

// load opens the file, and leaves the effects undone.
func (m *machine) load() (*window, error) {
	k, o, err := store.Open(m.env(), document.Request{Path: m.path, Private: m.private})
	if err != nil {
		return nil, err
	}
	d, err := document.Open(o, m.now)
	if err != nil {
		return nil, err
	}
	return &window{Document: d, m: m, keeper: k}, nil
}

func (m *machine) tryOpen() (*window, error) {
	w, err := m.load()
	if err == nil {
		w.settle()
	}
	return w, err
}

func (m *machine) open() *window {
	m.t.Helper()
	w, err := m.tryOpen()
	m.must(err)
	return w
}

// settle does effects until there are none.
func (w *window) settle() {
	for range 100 {
		effects := w.Take()
		for _, notice := range w.Notices() {
			w.said += notice.Text + "\n"
		}
		if len(effects) == 0 {
			return
		}
		w.run(effects)
	}
	w.m.t.Fatalf("the effects never end")
}

func (w *window) run(effects []document.Effect) {
	for _, effect := range effects {
		switch e := effect.(type) {
		case document.Share:
			link, err := wire.LinkFromSecret("http://127.0.0.1:1", [16]byte{1})
			w.m.must(err)
			event, err := w.keeper.Share(e, record.Link{URL: link.String()})
			w.m.must(err)
			w.Handle(event)
		case document.ToRelay:
			if sent, ok := e.Effect.(participant.Append); ok {
				w.sent = append(w.sent, sent.Payload)
			}
		default:
			w.Handle(w.keeper.Do(effect))
		}
	}
}

func (w *window) look() { w.Handle(w.keeper.Look(false)); w.settle() }

func (w *window) save() { w.Save(""); w.settle() }

func (w *window) close() { w.Close(false); w.settle(); w.keeper.Close() }

func (w *window) answer(q filesync.Question, choice filesync.Choice) {
	w.m.t.Helper()
	if w.File().Question() != q {
		w.m.t.Fatalf("the question is %d, want %d; told %q", w.File().Question(), q, w.said)
	}
	w.Answer(choice)
	w.settle()
}

// replace edits the first place that holds old, and leaves the effects undone.
func (w *window) replace(old, text string) {
	w.m.t.Helper()
	at := strings.Index(w.Text().String(), old)
	if at < 0 {
		w.m.t.Fatalf("no %q in %q", old, w.Text().String())
	}
	w.m.must(w.Edit([]piece.Edit{{From: at, To: at + len(old), Text: text}}, false))
}

func (w *window) edit(old, text string) { w.m.t.Helper(); w.replace(old, text); w.settle() }

func (w *window) undo() {
	w.Participant().Steps().Undo(func(_ []piece.Edit, err error) { w.m.must(err) })
	w.settle()
}

// checkpoint makes enough commits that closing writes one, and leaves the text as it was.
func (w *window) checkpoint() {
	for range 10 {
		w.edit("", "#")
		w.edit("#", "")
	}
}

func (w *window) want(text string, dirty bool) {
	w.m.t.Helper()
	if got := w.Text().String(); got != text || w.File().Dirty() != dirty {
		w.m.t.Fatalf("the text is %q, dirty %v; want %q, dirty %v; told %q", got, w.File().Dirty(), text, dirty, w.said)
	}
}

func (w *window) wantSaid(words string) {
	w.m.t.Helper()
	if !strings.Contains(w.said, words) {
		w.m.t.Fatalf("told %q, want %q", w.said, words)
	}
}

func (w *window) hear(e session.Event) { w.Handle(document.Event{Relay: &e}); w.settle() }

// shareWith shares the file, and joins it on another machine that has the same file.
func (w *window) shareWith() *window {
	w.m.must(w.StartSharing(document.Reach{}))
	w.settle()
	w.hear(session.Event{Kind: session.CaughtUp})
	other, download := newMachine(w.m.t, ""), &document.Download{}
	other.author, other.path = 2, w.m.path
	other.write(w.m.file())
	w.m.must(download.Add(session.Event{Payload: w.sent[0]}))
	w.m.must(other.open().keeper.Join(download, w.keeper.Link(), document.Neither))
	peer := other.open()
	peer.hear(session.Event{Kind: session.CaughtUp})
	trade(w, peer)
	return peer
}

// trade plays the relay, until nothing is left to send.
func trade(windows ...*window) {
	for busy := true; busy; {
		busy = false
		for _, from := range windows {
			if len(from.sent) == 0 {
				continue
			}
			payload := from.sent[0]
			from.sent, busy = from.sent[1:], true
			for _, to := range windows {
				to.hear(session.Event{Kind: session.Message, Payload: payload})
			}
			from.hear(session.Event{Kind: session.Stored})
		}
	}
}
