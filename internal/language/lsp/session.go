package lsp

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

const (
	longestStart = time.Minute
	maxReplying  = 32
	maxProblems  = 200                   // of one file
	reportPause  = 50 * time.Millisecond // between two rounds of reports, whatever a server sends
)

// A session is a running server, and what it has been told.
type session struct {
	*process
	name string // of its language
	root string

	replying chan struct{} // holds one for each reply that waits to be written

	// turn is held while texts are sent, and until the question about them is answered.
	turn chan struct{}
	disk disk

	mu       sync.Mutex // never held while writing, so that the server's messages are always read
	docs     map[string]*document
	versions int
	due      map[string]bool  // the paths whose problems are to be reported
	wake     chan struct{}    // some are
	asked    *[]workspaceEdit // while a fix's command runs, the edits that it asks for
}

// A document is an open text that the server has.
type document struct {
	*text
	version  int
	saved    bool
	problems []json.RawMessage // for this version
	checked  bool              // those have come
}

func (s *session) start(argv []string) (err error) {
	s.docs, s.due, s.wake = map[string]*document{}, map[string]bool{}, make(chan struct{}, 1)
	s.replying, s.turn = make(chan struct{}, maxReplying), make(chan struct{}, 1)
	s.process, err = startProcess(argv, s.root, s)
	return err
}

func (s *session) initialize() error {
	ctx, cancel := context.WithTimeout(context.Background(), longestStart)
	defer cancel()
	root := uriOf(s.root)
	hello := initializeParams{os.Getpid(), root, []workspaceFolder{{root, filepath.Base(s.root)}}, json.RawMessage(capabilities)}
	if err := s.conn.Call(ctx, "initialize", hello, new(json.RawMessage)); err != nil {
		return err
	}
	return s.conn.Notify(ctx, "initialized", struct{}{})
}

// take waits for the turn, and reports whether it came before the context ended.
func (s *session) take(ctx context.Context) bool {
	select {
	case s.turn <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (s *session) release() { <-s.turn }

// tell sends a notification. If that fails, the session ends, which is reported.
func tell[T openParams | params | fileEvents](s *session, method string, p T) {
	_ = s.conn.Notify(context.Background(), method, p)
}

// send brings the server's open files to these texts. The caller has the turn.
func (s *session) send(texts []language.Text) {
	for path := range s.documents() {
		if !slices.ContainsFunc(texts, func(t language.Text) bool { return t.Path == path }) {
			s.mu.Lock()
			delete(s.docs, path)
			s.mu.Unlock()
			tell(s, "textDocument/didClose", params{Document: documentID{URI: uriOf(path)}})
		}
	}
	for _, t := range texts {
		s.sendOne(t)
	}
}

func (s *session) sendOne(t language.Text) {
	old, wasOpen := s.documents()[t.Path]
	now := old.text
	if !wasOpen || old.Version != t.Version {
		now = newText(t.Version, t.Path, t.Bytes.String())
	}
	same := wasOpen && now.sent == old.sent
	s.mu.Lock()
	if !same {
		s.versions++
		s.docs[t.Path] = &document{version: s.versions}
	}
	d := s.docs[t.Path]
	d.text, d.saved = now, t.Saved
	if d.checked && now != old.text { // the server has no cause to speak again
		s.makeDue(t.Path)
	}
	id := documentID{uriOf(t.Path), d.version}
	s.mu.Unlock()
	if !wasOpen {
		tell(s, "textDocument/didOpen", openParams{documentItem{id, languageID(s.name, t.Path), now.sent}})
	} else if !same {
		tell(s, "textDocument/didChange", params{Document: id, Changes: []contentChange{{now.sent}}})
	}
	if wasOpen && t.Saved && (!old.saved || !same) {
		tell(s, "textDocument/didSave", params{Document: documentID{URI: id.URI}})
	}
}

// documents returns a copy of the open ones.
func (s *session) documents() map[string]document {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := map[string]document{}
	for path, d := range s.docs {
		all[path] = *d
	}
	return all
}

func languageID(name, path string) string {
	return cmp.Or(map[string]string{
		"tsx": "typescriptreact", "js": "javascript", "mjs": "javascript", "cjs": "javascript", "jsx": "javascriptreact",
		"cc": "cpp", "cpp": "cpp", "cxx": "cpp", "hpp": "cpp",
	}[language.Extension(path)], name)
}

func (s *session) makeDue(path string) {
	s.due[path] = true
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// Handle takes the server's own messages.
func (s *session) Handle(ctx context.Context, conn *jsonrpc2.Conn, r *jsonrpc2.Request) {
	var raw json.RawMessage
	if r.Params != nil {
		raw = *r.Params
	}
	reply := json.RawMessage("null")
	switch r.Method {
	case "textDocument/publishDiagnostics":
		s.hearProblems(raw)
	case "workspace/applyEdit":
		reply = s.hearEdit(raw)
	case "workspace/configuration":
		var asked struct{ Items []struct{} }
		_ = json.Unmarshal(raw, &asked) // then it has asked for nothing
		reply, _ = json.Marshal(make([]*struct{}, len(asked.Items)))
	}
	if r.Notif {
		return
	}
	s.replying <- struct{}{}
	go func() { // apart, since a server may read nothing until what it writes has been read
		_ = conn.Reply(ctx, r.ID, reply) // as in tell
		<-s.replying
	}()
}

// hearProblems drops those of an older version, since the server will tell the present ones.
func (s *session) hearProblems(raw json.RawMessage) {
	var p published
	if json.Unmarshal(raw, &p) != nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if d := s.docs[pathOf(p.URI)]; d != nil && (p.Version == 0 || p.Version == d.version) {
		d.problems, d.checked = p.Diagnostics, true
		s.makeDue(d.path)
	}
}

// hearEdit refuses an edit that the user has not asked for.
func (s *session) hearEdit(raw json.RawMessage) json.RawMessage {
	var request struct{ Edit workspaceEdit }
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.asked == nil || len(*s.asked) > 0 || json.Unmarshal(raw, &request) != nil {
		return json.RawMessage(`{"applied": false}`)
	}
	*s.asked = append(*s.asked, request.Edit)
	return json.RawMessage(`{"applied": true}`)
}

// report tells of problems as they come, until the session ends.
func (s *session) report(tell func(language.Report)) {
	told := map[string]language.Report{}
	for {
		select {
		case <-s.ended:
			return
		case <-s.wake:
		}
		s.mu.Lock()
		due := s.due
		s.due = map[string]bool{}
		s.mu.Unlock()
		for path, d := range s.documents() {
			if !due[path] || !d.checked {
				continue
			}
			r, last := language.Report{Version: d.Version, Problems: d.readProblems()}, told[path]
			if r.Buffer != last.Buffer || !slices.Equal(r.Problems, last.Problems) || len(r.Problems) > 0 && r.Version != last.Version {
				told[path] = r
				tell(r)
			}
		}
		time.Sleep(reportPause)
	}
}

// readProblems keeps the worst, in the order of the text.
func (d *document) readProblems() (found []language.Problem) {
	var all []diagnostic
	for _, raw := range d.problems {
		var p diagnostic
		if json.Unmarshal(raw, &p) == nil && p.Message != "" {
			all = append(all, p)
		}
	}
	slices.SortStableFunc(all, func(a, b diagnostic) int { return cmp.Compare(a.Severity, b.Severity) })
	for _, p := range all[:min(len(all), maxProblems)] {
		from, severity := d.offset(p.Range.Start), min(max(language.Severity(p.Severity-1), language.Error), language.Hint)
		found = append(found, language.Problem{From: from, To: max(from, d.offset(p.Range.End)), Severity: severity, Words: brief(p.Message, longestWords)})
	}
	slices.SortStableFunc(found, func(a, b language.Problem) int { return cmp.Compare(a.From, b.From) })
	return found
}
