package lsp

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/url"
	"path/filepath"
	"strings"
)

// The parts of the Language Server Protocol 3.17 that Quire uses.
type (
	position struct {
		Line      int `json:"line"`
		Character int `json:"character"` // in UTF-16 units
	}
	span struct {
		Start position `json:"start"`
		End   position `json:"end"`
	}
	textEdit struct {
		Range   span   `json:"range"`
		NewText string `json:"newText"`
	}
	documentID struct {
		URI     string `json:"uri"`
		Version int    `json:"version,omitempty"`
	}
	documentItem struct {
		documentID
		LanguageID string `json:"languageId"`
		Text       string `json:"text"`
	}
	openParams struct {
		Document documentItem `json:"textDocument"`
	}
	contentChange struct {
		Text string `json:"text"`
	}
	// params are those of every other message about a document.
	params struct {
		Document documentID      `json:"textDocument"`
		Changes  []contentChange `json:"contentChanges,omitempty"`
		Position *position       `json:"position,omitempty"`
		Range    *span           `json:"range,omitempty"`
		NewName  string          `json:"newName,omitempty"`
		Context  *queryContext   `json:"context,omitempty"`
		Options  *formatOptions  `json:"options,omitempty"`
	}
	queryContext struct {
		IncludeDeclaration bool              `json:"includeDeclaration,omitempty"`
		Diagnostics        []json.RawMessage `json:"diagnostics,omitzero"`
	}
	formatOptions struct {
		TabSize      int  `json:"tabSize"`
		InsertSpaces bool `json:"insertSpaces"`
	}
	workspaceFolder struct {
		URI  string `json:"uri"`
		Name string `json:"name"`
	}
	initializeParams struct {
		ProcessID    int               `json:"processId"`
		RootURI      string            `json:"rootUri"`
		Folders      []workspaceFolder `json:"workspaceFolders"`
		Capabilities json.RawMessage   `json:"capabilities"`
		Options      json.RawMessage   `json:"initializationOptions,omitempty"`
	}
	fileEvent struct {
		URI  string `json:"uri"`
		Type int    `json:"type"`
	}
	fileEvents struct {
		Changes []fileEvent `json:"changes"`
	}
	diagnostic struct {
		Range    span   `json:"range"`
		Severity int    `json:"severity"`
		Message  string `json:"message"`
	}
	published struct {
		documentID
		Diagnostics []json.RawMessage `json:"diagnostics"` // kept whole, to be handed back for a fix
	}
	location struct {
		URI   string `json:"uri"`
		Range span   `json:"range"`
	}
	symbol struct {
		Name      string   `json:"name"`
		Selection *span    `json:"selectionRange"`
		Location  location `json:"location"`
		Children  []symbol `json:"children"`
	}
	signatureHelp struct {
		Signatures []struct {
			Label      string `json:"label"`
			Active     *int   `json:"activeParameter"`
			Parameters []struct {
				Label json.RawMessage `json:"label"`
			} `json:"parameters"`
		} `json:"signatures"`
		Signature int `json:"activeSignature"`
		Parameter int `json:"activeParameter"`
	}
	completionItem struct {
		Label      string     `json:"label"`
		Detail     string     `json:"detail"`
		SortText   string     `json:"sortText"`
		FilterText string     `json:"filterText"`
		InsertText string     `json:"insertText"`
		Edit       *textEdit  `json:"textEdit"`
		Also       []textEdit `json:"additionalTextEdits"`
	}
	workspaceEdit struct {
		Changes   map[string][]textEdit `json:"changes"`
		Documents []struct {
			Kind     string     `json:"kind"` // set if a file is to be made, moved or deleted
			Document documentID `json:"textDocument"`
			Edits    []textEdit `json:"edits"`
		} `json:"documentChanges"`
	}
	command struct {
		Command   string          `json:"command"`
		Arguments json.RawMessage `json:"arguments,omitempty"`
	}
	codeAction struct {
		Title     string          `json:"title"`
		Kind      string          `json:"kind"`
		Edit      *workspaceEdit  `json:"edit"`
		Command   json.RawMessage `json:"command"` // a command, or if the action itself is one, its name
		Arguments json.RawMessage `json:"arguments"`
	}
)

// The types of a fileEvent.
const (
	created = iota + 1
	changed
	deleted
)

const capabilities = `{
"experimental": {"serverStatusNotification": true},
"general": {"positionEncodings": ["utf-16"]},
"workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}, "didChangeWatchedFiles": {"dynamicRegistration": true}},
"textDocument": {
	"synchronization": {"didSave": true},
	"publishDiagnostics": {"versionSupport": true, "dataSupport": true},
	"hover": {"contentFormat": ["plaintext"]},
	"completion": {"completionItem": {"snippetSupport": false}},
	"signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}, "activeParameterSupport": true}},
	"documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
	"definition": {}, "references": {}, "rename": {}, "formatting": {},
	"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}}}
}}`

// optionsFor returns what a language's server is started with, if anything.
func optionsFor(name string) json.RawMessage {
	if name != "typescript" {
		return nil
	}
	// Or until the project is loaded, a second server answers from one file alone, and a rename misses the rest.
	return json.RawMessage(`{"tsserver": {"useSyntaxServer": "never"}}`)
}

var errHalfAnEdit = errors.New("an edit lacks its range or its text")

// UnmarshalJSON refuses an edit with a part missing, which would otherwise delete, or go to the top of the file.
func (e *textEdit) UnmarshalJSON(raw []byte) error {
	unset := position{-1, -1}
	read := struct {
		Range   span
		NewText *string
	}{Range: span{unset, unset}}
	if err := json.Unmarshal(raw, &read); err != nil {
		return err
	}
	if r := read.Range; read.NewText == nil || min(r.Start.Line, r.Start.Character, r.End.Line, r.End.Character) < 0 {
		return errHalfAnEdit
	}
	*e = textEdit{read.Range, *read.NewText}
	return nil
}

// oneOrMany reads a value that may be null, one T, or a list of them.
func oneOrMany[T location | json.RawMessage](raw json.RawMessage) (all []T, err error) {
	if len(raw) > 0 && raw[0] != '[' && !bytes.Equal(raw, []byte("null")) {
		raw = json.RawMessage("[" + string(raw) + "]")
	}
	if len(raw) > 0 {
		err = json.Unmarshal(raw, &all)
	}
	return all, err
}

func uriOf(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// pathOf returns "" for what is no file on this machine.
func pathOf(uri string) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" || u.Host != "" || !strings.HasPrefix(u.Path, "/") {
		return ""
	}
	if filepath.VolumeName(u.Path[1:]) != "" {
		return filepath.Clean(u.Path[1:])
	}
	return filepath.Clean(u.Path)
}
