package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

// A server that is loading a project drops questions, with a code that says to ask again.
const (
	contentModified = -32801
	serverCancelled = -32802
	maxTries        = 10
	retryPause      = 50 * time.Millisecond // and that much more each time
)

var errLoading = errors.New("still loading")

var lastCall atomic.Uint64

// A query is one question to one session, with the texts that it is about.
type query struct {
	language.Question
	run   *session
	doc   document
	texts map[string]*text // by path: the open ones, and the files that have been read
}

// Ask puts a question to a text's server, which it starts if need be.
func (p *Pool) Ask(ctx context.Context, question language.Question) (*language.Answer, error) {
	i := slices.IndexFunc(question.Open.Texts, func(t language.Text) bool { return t.Buffer == question.Buffer })
	if i < 0 {
		return nil, errors.New("no language server is set for this kind of file")
	}
	p.Offer(question.Open)
	s, untrusted, err := p.slotFor(question.Open.Texts[i], question.Trust)
	if s == nil {
		return &language.Answer{Untrusted: untrusted}, err
	}
	run, err := s.ready(ctx)
	if err != nil {
		return nil, err
	}
	if !run.take(ctx) {
		return nil, ctx.Err()
	}
	defer s.rouse() // newer texts may have come, or these were not the newest
	defer run.release()
	ctx, cancel := context.WithTimeout(ctx, longestAnswer)
	defer cancel()
	q := &query{Question: question, run: run, texts: map[string]*text{}}
	answer, err := q.put(ctx, p.textsOf(s, question.Open), question.Open.Texts[i].Path)
	if err != nil {
		err = explain(filepath.Base(p.Servers[s.language].Command[0]), err)
	}
	return answer, err
}

// put sends the texts and the question about them. The caller has the turn until the answer is in,
// since a server that is sent a newer text meanwhile may answer for that one.
func (q *query) put(ctx context.Context, texts []language.Text, path string) (*language.Answer, error) {
	if q.Kind != language.Completion && q.Kind != language.Signature {
		q.run.sendDisk()
	}
	q.run.send(texts)
	docs := q.run.documents()
	for _, d := range docs {
		q.texts[d.path] = d.text
	}
	q.doc = docs[path]
	raw, err := q.insist(ctx)
	_, refused := errors.AsType[*jsonrpc2.Error](err)
	switch empty := err == nil && (string(raw) == "null" || string(raw) == "[]"); {
	case (empty || refused) && q.run.loading.Load():
		return &language.Answer{}, errLoading
	case err != nil:
		return &language.Answer{}, err
	}
	return q.read(ctx, raw)
}

// insist sends the question until the server does not drop it, or has done so too often.
func (q *query) insist(ctx context.Context) (json.RawMessage, error) {
	method, asked := q.request()
	for tries := 1; ; tries++ {
		raw, err := call(ctx, q.run, method, asked)
		refusal, refused := errors.AsType[*jsonrpc2.Error](err)
		if !refused || refusal.Code != contentModified && refusal.Code != serverCancelled || tries == maxTries {
			return raw, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(time.Duration(tries) * retryPause):
		}
	}
}

// call sends a request, and waits for the result.
func call[T params | command](ctx context.Context, run *session, method string, asked T) (result json.RawMessage, err error) {
	id := jsonrpc2.ID{Num: 1<<20 + lastCall.Add(1)} // above those that the connection picks
	err = run.conn.Call(ctx, method, asked, &result, jsonrpc2.PickID(id))
	if errors.Is(err, context.DeadlineExceeded) {
		run.kill() // it has hung
	} else if errors.Is(err, context.Canceled) {
		_ = run.conn.Notify(context.Background(), "$/cancelRequest", map[string]jsonrpc2.ID{"id": id}) // as in tell
	}
	return result, err
}

func explain(program string, err error) error {
	refusal, refused := errors.AsType[*jsonrpc2.Error](err)
	_, syntax := errors.AsType[*json.SyntaxError](err)
	_, shape := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case refused && refusal.Code == jsonrpc2.CodeMethodNotFound:
		return fmt.Errorf("the language server %s cannot do that", program)
	case refused:
		return fmt.Errorf("from %s: %s", program, brief(refusal.Message, longestWords))
	case errors.Is(err, errLoading):
		return fmt.Errorf("the language server %s is still loading the project; try again soon", program)
	case syntax || shape:
		return fmt.Errorf("the answer of %s makes no sense", program)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the language server %s did not answer, and is being restarted", program)
	case errors.Is(err, jsonrpc2.ErrClosed):
		return fmt.Errorf("the language server %s stopped before it answered", program)
	}
	return fmt.Errorf("nothing was done for %s: %w", program, err)
}

func (q *query) request() (method string, p params) {
	at := q.doc.position(q.From)
	p = params{Document: documentID{URI: uriOf(q.doc.path)}, Position: &at}
	switch q.Kind {
	case language.Definition:
		method = "definition"
	case language.References:
		method, p.Context = "references", &queryContext{IncludeDeclaration: true}
	case language.Help:
		method = "hover"
	case language.Signature:
		method = "signatureHelp"
	case language.Completion:
		method = "completion"
	case language.Rename:
		method, p.NewName = "rename", q.Name
	case language.Symbols:
		method, p.Position = "documentSymbol", nil
	case language.Format:
		method, p.Position, p.Options = "formatting", nil, &formatOptions{TabSize: 4}
		if q.Indent != "" && q.Indent != "\t" {
			p.Options = &formatOptions{len(q.Indent), true}
		}
	case language.Fixes, language.Fix:
		method, p.Position = "codeAction", nil
		p.Range, p.Context = q.toFix()
	}
	return "textDocument/" + method, p
}

// toFix returns the selection, and the problems on its lines. With none selected, it stands for the first of those.
func (q *query) toFix() (*span, *queryContext) {
	selected, c := span{q.doc.position(q.From), q.doc.position(q.To)}, &queryContext{Diagnostics: []json.RawMessage{}}
	asked, onOne, first := selected, q.From < q.To, true
	for _, raw := range q.doc.problems {
		var d diagnostic
		if json.Unmarshal(raw, &d) != nil || d.Range.Start.Line > selected.End.Line || d.Range.End.Line < selected.Start.Line {
			continue
		}
		if q.doc.checked == q.doc.text { // an older one may carry a fix for its own text
			c.Diagnostics = append(c.Diagnostics, raw)
		}
		from, to := q.doc.offset(d.Range.Start), q.doc.offset(d.Range.End)
		if here := from <= q.From && q.From <= to; !onOne && (here || first) {
			asked, onOne = span{q.doc.position(from), q.doc.position(max(from, to))}, here
		}
		first = false
	}
	return &asked, c
}

func (q *query) read(ctx context.Context, raw json.RawMessage) (a *language.Answer, err error) {
	a = &language.Answer{}
	if len(raw) == 0 || string(raw) == "null" {
		return a, nil
	}
	switch q.Kind {
	case language.Definition, language.References:
		err = q.readPlaces(raw, a)
	case language.Symbols:
		err = q.readSymbols(raw, a)
	case language.Help:
		err = readHelp(raw, a)
	case language.Signature:
		err = readSignature(raw, a)
	case language.Completion:
		err = q.readCompletions(raw, a)
	case language.Rename, language.Format:
		err = q.readEdit(raw, a)
	case language.Fixes, language.Fix:
		err = q.readFixes(ctx, raw, a)
	}
	return a, err
}
