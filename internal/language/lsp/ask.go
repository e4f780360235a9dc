package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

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
	ctx, cancel := context.WithTimeout(ctx, longestAnswer)
	defer cancel()
	run, err := s.ready(ctx)
	if err != nil {
		return nil, err
	}
	q := &query{Question: question, run: run, texts: map[string]*text{}}
	answer, err := q.read(ctx, p.pose(ctx, s, q, question.Open.Texts[i].Path))
	if err != nil {
		err = explain(filepath.Base(p.Servers[s.language].Command[0]), err)
	}
	return answer, err
}

// pose sends a question straight after the texts that it is about, though newer ones may have come.
func (p *Pool) pose(ctx context.Context, s *slot, q *query, path string) (await func() (json.RawMessage, error)) {
	q.run.sending.Lock()
	defer q.run.sending.Unlock()
	if q.Kind != language.Completion && q.Kind != language.Signature {
		q.run.sendDisk()
	}
	q.run.send(p.textsOf(s, q.Open))
	docs := q.run.documents()
	for _, d := range docs {
		q.texts[d.path] = d.text
	}
	q.doc = docs[path]
	method, asked := q.request()
	await = call(ctx, q.run, method, asked)
	q.run.send(p.textsOf(s, p.newest()))
	return await
}

// call sends a request, and returns a function that waits for the result.
func call[T params | command](ctx context.Context, run *session, method string, asked T) func() (json.RawMessage, error) {
	id := jsonrpc2.ID{Num: 1<<20 + lastCall.Add(1)} // above those that the connection picks
	waiter, err := run.conn.DispatchCall(ctx, method, asked, jsonrpc2.PickID(id))
	return func() (result json.RawMessage, _ error) {
		if err == nil {
			err = waiter.Wait(ctx, &result)
		}
		if errors.Is(err, context.DeadlineExceeded) {
			run.kill() // it has hung
		} else if errors.Is(err, context.Canceled) {
			_ = run.conn.Notify(context.Background(), "$/cancelRequest", map[string]jsonrpc2.ID{"id": id}) // as in tell
		}
		return result, err
	}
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
	asked, onOne := selected, q.From < q.To
	for _, raw := range q.doc.problems {
		var d diagnostic
		if json.Unmarshal(raw, &d) != nil || d.Range.Start.Line > selected.End.Line || d.Range.End.Line < selected.Start.Line {
			continue
		}
		c.Diagnostics = append(c.Diagnostics, raw)
		here := q.doc.offset(d.Range.Start) <= q.From && q.From <= q.doc.offset(d.Range.End)
		if !onOne && (here || len(c.Diagnostics) == 1) {
			asked, onOne = d.Range, here
		}
	}
	return &asked, c
}

func (q *query) read(ctx context.Context, await func() (json.RawMessage, error)) (*language.Answer, error) {
	raw, err := await()
	a := &language.Answer{}
	if err != nil || len(raw) == 0 || string(raw) == "null" {
		return a, err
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
