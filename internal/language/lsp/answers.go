package lsp

import (
	"cmp"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"quire/internal/app/bounded"
	"quire/internal/document/form"
	"quire/internal/language"
)

// What an answer may hold. A recording has each, and completions come with nearly every key.
const (
	maxPlaces    = 2000
	maxHelpLines = 40
	maxItems     = 10
	maxDetail    = 40
)

// textAt returns a file as the editor has it open, or else would read it.
func (q *query) textAt(uri string) (*text, error) {
	path := pathOf(uri)
	if resolved, err := filepath.EvalSymlinks(path); err == nil && q.texts[path] == nil {
		path = resolved
	}
	if t := q.texts[path]; t != nil {
		return t, nil
	}
	if i := slices.IndexFunc(q.Open.Texts, func(t language.Text) bool { return t.Path == path }); i >= 0 && q.Open.Texts[i].Saved {
		q.texts[path] = newText(q.Open.Texts[i].Version, path, q.Open.Texts[i].Bytes.String()) // another server has it
		return q.texts[path], nil
	}
	raw, err := bounded.ReadFile(path, language.MaxText)
	if err != nil {
		return nil, err
	}
	source, err := form.Read(path, raw)
	if err != nil {
		return nil, err
	}
	t := newText(language.Version{}, path, source.String())
	t.sum, q.texts[path] = language.Sum(source.String()), t
	return t, nil
}

func (q *query) readPlaces(raw json.RawMessage, a *language.Answer) error {
	all, err := oneOrMany[location](raw)
	for _, l := range all[:min(len(all), maxPlaces)] {
		if t, err := q.textAt(l.URI); err == nil {
			a.Places = append(a.Places, t.place(l.Range.Start))
		}
	}
	a.More = len(all) - len(a.Places)
	slices.SortFunc(a.Places, func(x, y language.Place) int { return cmp.Or(cmp.Compare(x.Path, y.Path), cmp.Compare(x.Pos, y.Pos)) })
	a.Places = slices.Compact(a.Places)
	return err
}

func (q *query) readSymbols(raw json.RawMessage, a *language.Answer) error {
	var top []symbol
	var add func(all []symbol, within string)
	add = func(all []symbol, within string) {
		for _, s := range all {
			if len(a.Places) == maxPlaces {
				a.More++
				continue
			}
			place := q.doc.place(cmp.Or(s.Selection, &s.Location.Range).Start)
			place.Path, place.Words = "", brief(within+s.Name, longestWords)
			a.Places = append(a.Places, place)
			add(s.Children, place.Words+".")
		}
	}
	err := json.Unmarshal(raw, &top)
	add(top, "")
	return err
}

func readHelp(raw json.RawMessage, a *language.Answer) error {
	var hover struct{ Contents json.RawMessage }
	if err := json.Unmarshal(raw, &hover); err != nil {
		return err
	}
	parts, err := oneOrMany[json.RawMessage](hover.Contents)
	for _, part := range parts {
		var marked struct{ Value string }
		if json.Unmarshal(part, &marked.Value) != nil {
			err = cmp.Or(err, json.Unmarshal(part, &marked))
		}
		for line := range strings.Lines(strings.TrimSpace(marked.Value)) {
			line = strings.ReplaceAll(strings.TrimRightFunc(line, unicode.IsSpace), "\t", "    ")
			if len(a.Lines) < maxHelpLines && !strings.HasPrefix(line, "```") && (line != "" || len(a.Lines) > 0 && a.Lines[len(a.Lines)-1] != "") {
				a.Lines = append(a.Lines, strings.ToValidUTF8(line[:min(len(line), 1000)], ""))
			}
		}
	}
	return err
}

func readSignature(raw json.RawMessage, a *language.Answer) error {
	var help signatureHelp
	if err := json.Unmarshal(raw, &help); err != nil || len(help.Signatures) == 0 {
		return err
	}
	s := help.Signatures[min(max(help.Signature, 0), len(help.Signatures)-1)]
	label := strings.ToValidUTF8(s.Label[:min(len(s.Label), 2*longestWords)], "")
	a.Lines = []string{strings.NewReplacer("\n", " ", "\r", " ").Replace(label)}
	active, line := *cmp.Or(s.Active, &help.Parameter), newText(language.Version{}, "", a.Lines[0])
	if active < 0 || active >= len(s.Parameters) {
		return nil
	}
	a.To = strings.IndexByte(line.sent, '(') + 1
	for _, p := range s.Parameters[:active+1] {
		var name string
		var units [2]int
		if json.Unmarshal(p.Label, &units) == nil {
			a.From, a.To = line.offset(position{0, units[0]}), line.offset(position{0, max(units[0], units[1])})
		} else if json.Unmarshal(p.Label, &name) == nil && strings.Contains(line.sent[a.To:], name) {
			a.From = a.To + strings.Index(line.sent[a.To:], name)
			a.To = a.From + len(name)
		}
	}
	return nil
}

// readCompletions keeps the best few that go on from what has been typed.
func (q *query) readCompletions(raw json.RawMessage, a *language.Answer) error {
	var list struct{ Items []completionItem }
	if json.Unmarshal(raw, &list.Items) != nil {
		if err := json.Unmarshal(raw, &list); err != nil {
			return err
		}
	}
	at := min(q.From, len(q.doc.sent))
	word := len(strings.TrimRightFunc(q.doc.sent[:at], language.InName))
	rank := func(c completionItem) int {
		return language.Looseness(cmp.Or(c.FilterText, c.Label), q.doc.sent[word:at])
	}
	slices.SortStableFunc(list.Items, func(x, y completionItem) int {
		return cmp.Or(rank(x)-rank(y), cmp.Compare(cmp.Or(x.SortText, x.Label), cmp.Or(y.SortText, y.Label)))
	})
	for _, c := range list.Items {
		item := language.Item{From: word, Text: strings.TrimSpace(cmp.Or(c.InsertText, c.Label)), Detail: brief(c.Detail, maxDetail)}
		if c.Edit != nil {
			item.From, item.Text = q.doc.offset(c.Edit.Range.Start), c.Edit.NewText
		}
		if rest, kept := strings.CutPrefix(item.Text, q.doc.sent[min(item.From, word):word]); kept && item.From < word {
			item.From, item.Text = word, rest // TypeScript's takes in the dot before a member
		}
		fits := item.From <= at && len(item.Text) <= longestWords && !strings.ContainsAny(q.doc.sent[item.From:at]+item.Text, "\r\n")
		if !fits || !language.Offers(cmp.Or(c.FilterText, c.Label), q.doc.sent[max(word, item.From):at]) ||
			slices.ContainsFunc(a.Items, func(o language.Item) bool { return o.Text == item.Text && o.Detail == item.Detail }) {
			continue
		}
		if len(c.Also) > 0 {
			item.Also, _ = q.doc.hunks(c.Also) // the word is of use without them
		}
		a.Items = append(a.Items, item)
		if len(a.Items) == maxItems {
			break
		}
	}
	return nil
}
