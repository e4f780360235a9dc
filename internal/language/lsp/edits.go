package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/language"
)

const (
	maxChanged = 500 // files, each of which the editor opens
	maxFixes   = 50
)

func (q *query) readEdit(raw json.RawMessage, a *language.Answer) (err error) {
	var edit workspaceEdit
	if q.Kind == language.Format {
		var edits []textEdit
		err = json.Unmarshal(raw, &edits)
		edit.Changes = map[string][]textEdit{uriOf(q.doc.path): edits}
	} else {
		err = json.Unmarshal(raw, &edit)
	}
	if err == nil {
		a.Changes, err = q.changes(edit)
	}
	return err
}

// changes returns all of an edit, or none of it.
func (q *query) changes(edit workspaceEdit) (all []language.Change, err error) {
	byURI := edit.Changes
	if len(edit.Documents) > 0 {
		byURI = map[string][]textEdit{}
	}
	for _, d := range edit.Documents {
		if d.Kind != "" {
			return nil, errors.New("it would also make, move or delete files")
		}
		byURI[d.Document.URI] = append(byURI[d.Document.URI], d.Edits...)
	}
	if len(byURI) > maxChanged {
		return nil, errors.New("it would change over 500 files")
	}
	for _, uri := range slices.Sorted(maps.Keys(byURI)) {
		t, err := q.textAt(uri)
		if err != nil {
			return nil, err
		}
		hunks, err := t.hunks(byURI[uri])
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(all, func(c language.Change) bool { return c.Path == t.path }) {
			return nil, errors.New("it names one file in two ways")
		}
		if below, err := filepath.Rel(q.run.root, t.path); len(hunks) > 0 {
			all = append(all, language.Change{Version: t.Version, Path: t.path, Sum: t.sum, Outside: err != nil || !filepath.IsLocal(below), Hunks: hunks})
		}
	}
	return all, nil
}

// readFixes lists the actions that change text, those for a problem first, or works out the one that was chosen.
func (q *query) readFixes(ctx context.Context, raw json.RawMessage, a *language.Answer) (err error) {
	var all []codeAction
	if err := json.Unmarshal(raw, &all); err != nil {
		return err
	}
	var mends, others []string
	for _, action := range all {
		switch title := brief(action.Title, longestWords); {
		case q.Kind == language.Fix && title == q.Name:
			a.Changes, err = q.perform(ctx, action)
			return err
		case strings.HasPrefix(action.Kind, "quickfix"):
			mends = append(mends, title)
		case action.Edit != nil, action.Kind == "", strings.HasPrefix(action.Kind, "refactor"): // the rest open web pages and the like
			others = append(others, title)
		}
	}
	if q.Kind == language.Fix {
		return errors.New("it no longer offers that")
	}
	a.Lines = append(mends, others...)
	a.Lines = a.Lines[:min(len(a.Lines), maxFixes)]
	return nil
}

// perform returns an action's edit, or else runs its command, which asks for one.
func (q *query) perform(ctx context.Context, action codeAction) ([]language.Change, error) {
	if action.Edit != nil {
		return q.changes(*action.Edit)
	}
	c := command{Arguments: action.Arguments}
	if json.Unmarshal(action.Command, &c.Command) != nil && json.Unmarshal(action.Command, &c) != nil {
		return nil, nil
	}
	var asked []workspaceEdit
	listen := func(to *[]workspaceEdit) {
		q.run.mu.Lock()
		defer q.run.mu.Unlock()
		q.run.asked = to
	}
	listen(&asked)
	_, err := call(ctx, q.run, "workspace/executeCommand", c)
	listen(nil)
	if err != nil || len(asked) == 0 {
		return nil, err
	}
	return q.changes(asked[0])
}
