package editor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/document"
	"quire/internal/text/search"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/widget"
)

var errNoMatch = errors.New("there are no matches")

func findCommands() []command {
	option := func(name, title string, key keys, flag func(*search.Query) *bool) command {
		return command{name: name, title: "Find: " + title + ", on or off", keys: key, run: func(e *Editor) {
			*flag(&e.query) = !*flag(&e.query)
			e.say("Find: %s is %s.", title, onOff(*flag(&e.query)))
		}}
	}
	return []command{
		{name: "find", title: "Find", keys: keys{"Ctrl+F"}, hint: "Find", run: func(e *Editor) { e.openFinder(false) }},
		{name: "find-next", title: "Find the next match", keys: keys{"F3", "Alt+N"}, run: func(e *Editor) { e.findNext(false) }},
		{name: "find-previous", title: "Find the previous match", keys: keys{"Shift+F3", "Alt+P"}, run: func(e *Editor) { e.findNext(true) }},
		{name: "replace", title: "Replace", keys: keys{"Ctrl+R"}, run: func(e *Editor) { e.openFinder(true) }},
		option("find-case", "match case", keys{"Alt+C"}, func(q *search.Query) *bool { return &q.Case }),
		option("find-word", "whole word", keys{"Alt+W"}, func(q *search.Query) *bool { return &q.Word }),
		option("find-regexp", "regular expression", keys{"Alt+R"}, func(q *search.Query) *bool { return &q.Regexp }),
		{name: "find-in-files", title: "Find in the folder's files", keys: keys{"Alt+G", "Ctrl+Shift+F"}, run: (*Editor).askGrep},
		{name: "go-to-line", title: "Go to line", keys: keys{"Ctrl+G"}, run: (*Editor).askLine},
	}
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// atOnce reports whether to search here and now. That takes a few milliseconds
// at most, but for a macro, whose next key cannot wait.
func (e *Editor) atOnce(text piece.Text) bool {
	most := 256 << 10
	if e.query.Regexp {
		most = 32 << 10
	}
	return text.Len() <= most || e.macro.playing && !e.view.doc.Huge()
}

// find selects the first match from pos on, or the last before it, and tells
// heard how the search is going.
func (e *Editor) find(pattern *search.Pattern, pos int, backward bool, heard func(search.Result)) {
	v, text, shown := e.view, e.view.doc.Text(), false
	hear := func(news job.News, r *running) {
		if news.Found == nil {
			return
		}
		if m := news.Found.Match; m != nil && !shown {
			from, to, _ := r.now(m.From, m.To)
			v.choose(v.snapped(editing.Selection{Anchor: from, Head: to}))
			v.centre, v.marking, v.run, shown, e.seeking = true, false, noRun, true, nil
		}
		heard(*news.Found)
	}
	if e.stopJob(e.awaited); !e.atOnce(text) {
		e.work("Searching", job.Find{Pattern: pattern, Text: text, Pos: pos, Backward: backward}, hear)
		e.seeking = e.awaited
		return
	}
	e.fail(pattern.Find(context.Background(), text, pos, backward, func(r search.Result) { hear(job.News{Found: &r}, &running{view: v}) }))
}

// dispatchWhileSeeking stops the search if the user moves or edits before it has
// found anything. A match selected after that would be replaced by the next key.
func (e *Editor) dispatchWhileSeeking(event input.Event) {
	r := e.seeking
	selections, edits := slices.Clone(r.view.selections), r.view.doc.Edits()
	e.dispatch(event)
	if !e.busy() || e.awaited != r || edits == r.view.doc.Edits() && slices.Equal(selections, r.view.selections) {
		return
	}
	e.stopJob(r)
	if e.message.Text == "" {
		e.say("Stopped the search.")
	}
}

// onward returns where to look for the match after the selected one, or before.
func (v *view) onward(backward bool) int {
	s := v.selections[v.primary]
	if backward {
		return s.From()
	}
	return s.To()
}

func (e *Editor) findNext(backward bool) {
	if e.query.Text == "" {
		e.openFinder(false)
		return
	}
	pattern, err := search.Compile(e.query)
	if e.fail(err) {
		return
	}
	e.find(pattern, e.view.past(pattern, backward), backward, func(r search.Result) {
		if r.Done && r.Count == 0 && e.macro.playing {
			e.fail(errNoMatch) // which stops the macro
		} else if r.Done {
			e.say("%s: %s", shorten(e.query.Text, 40), progressOf(r))
		}
	})
}

// past is onward, but steps over an empty match at the cursor.
func (v *view) past(pattern *search.Pattern, backward bool) int {
	pos := v.onward(backward)
	if here := pattern.In(v.doc.Text(), pos, pos+1); !backward && len(here) > 0 && here[0].To == pos {
		return pos + 1
	}
	return pos
}

func progressOf(r search.Result) string {
	switch {
	case !r.Done && r.Match == nil:
		return fmt.Sprintf("searching %d%%", r.Percent)
	case !r.Done:
		return fmt.Sprintf("counting %d%%", r.Percent)
	case r.Count == 0:
		return "no matches"
	}
	return fmt.Sprintf("%d of %d", r.Number, r.Count)
}

// matches works out every match and its replacement, as they lie in the text by
// the time that is done. One that was edited meanwhile is left out.
func (e *Editor) matches(pattern *search.Pattern, template string, then func([]piece.Edit)) {
	v, s := e.view, e.view.state()
	hear := func(news job.News, r *running) {
		edits, end := make([]piece.Edit, 0, len(news.Replacements)), 0
		for _, m := range news.Replacements {
			if from, to, intact := r.now(m.From, m.To); intact && from >= end {
				edits, end = append(edits, piece.Edit{From: from, To: to, Text: m.Text}), to
			}
		}
		e.in(v, func() { then(edits) })
	}
	task := job.Replace{Pattern: pattern, Text: s.Text, Template: template, LineEnd: s.LineEnd}
	if !e.atOnce(s.Text) {
		e.work("Searching", task, hear)
		return
	}
	all, err := pattern.Replacements(context.Background(), s.Text, 0, s.Text.Len()+1, template, s.LineEnd)
	if !e.fail(err) {
		hear(job.News{Replacements: all}, &running{view: v})
	}
}

func (e *Editor) replaceAll(pattern *search.Pattern, template string) {
	e.matches(pattern, template, func(edits []piece.Edit) {
		if e.apply(e.view.state().Splice(edits)) {
			e.say("Replaced %d.", len(edits))
		}
	})
}

// replaceOne replaces the selection, if it is a match.
func (e *Editor) replaceOne(pattern *search.Pattern, template string) bool {
	s := e.view.state()
	sel := s.Selections[e.view.primary]
	found, _ := pattern.Replacements(context.Background(), s.Text, sel.From(), sel.From()+1, template, s.LineEnd) // unreadable is no match
	if len(found) > 0 && found[0].To == sel.To() {
		s.Selections = []editing.Selection{sel}
		return e.apply(s.Type(found[0].Text))
	}
	return false
}

// selected returns the primary selection's text, if it is one short line.
func (v *view) selected() string {
	s := v.selections[v.primary]
	if s.To()-s.From() > 200 {
		return ""
	}
	if text := v.doc.Text().Slice(s.From(), s.To()).String(); !strings.ContainsAny(text, "\r\n") && strings.ToValidUTF8(text, "") == text {
		return text
	}
	return ""
}

func (e *Editor) askGrep() {
	e.prompt("Find in files", e.view.selected(), func(text string) {
		e.query.Text = text
		pattern, err := search.Compile(e.query)
		if e.fail(err) {
			return
		}
		e.work("Searching the folder", job.Grep{Pattern: pattern}, func(news job.News, _ *running) {
			if len(news.Hits) == 0 || e.overlay != nil {
				e.say("%s: %s in this folder.", shorten(text, 40), count(len(news.Hits), "line"))
				return
			}
			items := make([]widget.Item, len(news.Hits))
			for i, hit := range news.Hits {
				items[i].Label = fmt.Sprintf("%s:%d  %s", hit.Path, hit.Line, hit.Text)
			}
			e.pick(count(len(items), "line"), items, func(i int) {
				hit := news.Hits[i]
				e.open(document.Request{Path: hit.Path}, Place{hit.Line, hit.Column})
			})
		})
	})
}

func (e *Editor) askLine() {
	e.prompt("Go to line", "", func(text string) {
		line, column, hasColumn := strings.Cut(strings.TrimSpace(text), ":")
		var p Place
		var err, columnErr error
		p.Line, err = strconv.Atoi(line)
		if p.Column, columnErr = strconv.Atoi(column); err != nil || p.Line < 1 || hasColumn && columnErr != nil {
			e.fail(errors.New("give a line, or a line and a column, such as 12:5"))
			return
		}
		e.view.goTo(p)
	}).intent = ForList
}
