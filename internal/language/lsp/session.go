package lsp

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

const (
	longestStart = time.Minute
	maxBehind    = 3
	maxReplying  = 32
	maxProblems  = 200                   // of one file
	reportPause  = 50 * time.Millisecond // between two rounds of reports, whatever a server sends
)

// A session is a running server, and what it has been told.
type session struct {
	*process
	name string // of its language
	root string

	loading  atomic.Bool   // rust-analyzer says so, and finds nothing meanwhile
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
	version int
	saved   bool
	behind  []edition // the texts before this one that problems may yet come for

	// The latest problems stay until others come, since some servers speak only when those change.
	problems []json.RawMessage
	checked  *text // that they are for
}

// An edition is a text under the number that the server knows it by.
type edition struct {
	*text
	version int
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
	hello := initializeParams{os.Getpid(), root, []workspaceFolder{{root, filepath.Base(s.root)}}, json.RawMessage(capabilities), optionsFor(s.name)}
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
	if !wasOpen {
		s.docs[t.Path] = &document{}
	}
	d := s.docs[t.Path]
	if wasOpen && !same {
		d.behind = append(slices.Clone(d.behind[max(0, len(d.behind)+1-maxBehind):]), edition{d.text, d.version})
	}
	if !same {
		s.versions++
		d.version = s.versions
	} else if d.checked == d.text && now != d.text { // the server has no cause to speak again
		d.checked = now
		s.makeDue(t.Path)
	}
	d.text, d.saved = now, t.Saved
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
	case "experimental/serverStatus":
		var status struct{ Quiescent bool }
		s.loading.Store(json.Unmarshal(raw, &status) == nil && !status.Quiescent)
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

// hearProblems takes those of a recent version too, which the editor brings up to date.
func (s *session) hearProblems(raw json.RawMessage) {
	var p published
	if json.Unmarshal(raw, &p) != nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.docs[pathOf(p.URI)]
	if d == nil {
		return
	}
	switch i := slices.IndexFunc(d.behind, func(e edition) bool { return e.version == p.Version }); {
	case p.Version == 0, p.Version == d.version:
		d.checked, d.behind = d.text, nil
	case i >= 0:
		d.checked, d.behind = d.behind[i].text, d.behind[i:]
	default:
		return
	}
	d.problems = p.Diagnostics
	s.makeDue(d.path)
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

// report tells of problems as they come, and takes them back when the session ends.
func (s *session) report(tell func(language.Report)) {
	told := map[string]language.Report{}
	for {
		select {
		case <-s.ended:
			for path, d := range s.documents() {
				if len(told[path].Problems) > 0 {
					tell(language.Report{Version: d.Version})
				}
			}
			return
		case <-s.wake:
		}
		s.mu.Lock()
		due := s.due
		s.due = map[string]bool{}
		s.mu.Unlock()
		for path, d := range s.documents() {
			if !due[path] || d.checked == nil {
				continue
			}
			r, last := language.Report{Version: d.checked.Version, Problems: d.readProblems()}, told[path]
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
		from, severity := d.checked.offset(p.Range.Start), min(max(language.Severity(p.Severity-1), language.Error), language.Hint)
		found = append(found, language.Problem{From: from, To: max(from, d.checked.offset(p.Range.End)), Severity: severity, Words: brief(p.Message, longestWords)})
	}
	slices.SortStableFunc(found, func(a, b language.Problem) int { return cmp.Compare(a.From, b.From) })
	return found
}
