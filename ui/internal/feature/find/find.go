// Package find finds and replaces, in a file or in the folder's files, and goes to a
// line. Its state is the last query and replacement, and the prompt while that is open.
package find

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"quire/internal/text/location"
	"quire/internal/text/ranges"
	"quire/internal/text/search"
	"quire/ui/internal/batch"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/matches"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

var errNoMatch = errors.New("there are no matches")

type find struct {
	editor.Host
	query search.Query
	batch batch.Editor
	with  string          // what Replace last put
	job   *editor.Running // the latest search that needed one
}

// State is the feature's part of a checkpoint.
type State struct {
	search.Query
	With string `json:",omitempty" scrub:"words"`
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	f := &find{Host: h, batch: batch.Editor{Host: h}}
	option := func(name, title string, key input.Key, flag *bool) editor.Command {
		return editor.Command{Name: name, Title: "Find: " + title + ", on or off", Keys: editor.Keys{key}, Run: func(*view.View) {
			*flag = !*flag
			h.Say("Find: %s is %s.", title, phrase.OnOff(*flag))
		}}
	}
	return editor.Feature{
		Name: "find",
		Commands: editor.Finding.Of([]editor.Command{
			{Name: "find", Title: "Find", Keys: editor.Keys{"Ctrl+F"}, Hint: "Find", Run: func(v *view.View) { f.openFinder(v, false) }},
			{Name: "find-next", Title: "Find the next match", Keys: editor.Keys{"F3", "Alt+N"}, Run: func(v *view.View) { f.next(v, false) }},
			{Name: "find-previous", Title: "Find the previous match", Keys: editor.Keys{"Shift+F3", "Alt+P"}, Run: func(v *view.View) { f.next(v, true) }},
			{Name: "replace", Title: "Replace", Keys: editor.Keys{"Ctrl+R"}, Run: func(v *view.View) { f.openFinder(v, true) }},
			option("find-case", "match case", "Alt+C", &f.query.Case),
			option("find-word", "whole word", "Alt+W", &f.query.Word),
			option("find-regexp", "regular expression", "Alt+R", &f.query.Regexp),
			{Name: "find-in-files", Title: "Find in the folder's files", Keys: editor.Keys{"Alt+G", "Ctrl+Shift+F"}, Run: f.inFiles},
			{Name: "replace-in-files", Title: "Replace in the folder's files", Run: f.replaceInFiles},
			{Name: "go-to-line", Title: "Go to line", Keys: editor.Keys{"Ctrl+G"}, Run: f.goToLine},
		}...),
		Handle: f.batch.Handle, Update: f.batch.Update, Busy: f.batch.Busy,
		Follow: f.follow,
		Marks:  f.marks,
		State:  editor.Keep(func() State { return State{f.query, f.with} }, func(s State) { f.query, f.with = s.Query, s.With }),
	}
}

func (f *find) next(v *view.View, backward bool) {
	if f.query.Text == "" {
		f.openFinder(v, false)
		return
	}
	pattern, err := search.Compile(f.query)
	if f.Fail(err) {
		return
	}
	f.selectMatch(v, pattern, past(v, pattern, backward), backward, func(r search.Result) {
		if r.Done && r.Count == 0 && f.Keyboard().Playing() {
			f.Fail(errNoMatch) // which stops the macro
		} else if r.Done {
			f.Say("%s: %s", phrase.Shorten(f.query.Text, 40), matches.Progress(r))
		}
	})
}

// selectMatch is [matches.Select] in place of the search before, which may still be counting.
func (f *find) selectMatch(v *view.View, pattern *search.Pattern, pos int, backward bool, heard func(search.Result)) {
	f.stop()
	if running := matches.Select(f, v, pattern, pos, backward, heard); running != nil {
		f.job = running
	}
}

func (f *find) stop() {
	f.Jobs().Stop(f.job)
	matches.Stop(f)
}

// past is [matches.Onward], but steps over an empty match at the cursor.
func past(v *view.View, pattern *search.Pattern, backward bool) int {
	pos := matches.Onward(v, backward)
	if here := pattern.In(v.Text(), pos, pos+1); !backward && len(here) > 0 && here[0].To == pos {
		return pos + 1
	}
	return pos
}

// selected returns the query that finds the primary selection's text, if that is one short line.
func (f *find) selected(v *view.View) string {
	s := v.Selection()
	if s.To()-s.From() > 200 {
		return ""
	}
	switch text := v.Text().Slice(s.From(), s.To()).String(); {
	case strings.ContainsAny(text, "\r\n") || !utf8.ValidString(text):
		return ""
	case f.query.Regexp:
		return regexp.QuoteMeta(text)
	default:
		return text
	}
}

func (f *find) goToLine(v *view.View) {
	dialog.Ask(f, "Go to line", "", func(text string) {
		first, second, hasColumn := strings.Cut(strings.TrimSpace(text), ":")
		line, err := strconv.Atoi(first)
		column, columnErr := strconv.Atoi(second)
		if err != nil || line < 1 || hasColumn && columnErr != nil {
			f.Fail(errors.New("give a line, or a line and a column, such as 12:5"))
			return
		}
		v.GoTo(location.Place{Line: line, Column: column})
	}).Intent = editor.ForList
}

// marks marks what the open prompt finds, or else the bracket at the cursor and its partner.
func (f *find) marks(v *view.View, from, to int) []render.Layer {
	if v != f.View() {
		return nil
	}
	var found []render.Mark
	looks := &f.Env().Theme
	if p, open := f.Overlay().(*finder); open && p.pattern != nil {
		for _, m := range p.pattern.In(v.Text(), from, min(to, v.Text().Len())) {
			found = append(found, render.Mark{From: m.From, To: m.To, Value: looks.Match})
		}
	} else if own, partner, paired := editing.Brackets(v.State(), v.Head()); paired && !v.Options.Rich && v.Selection().Empty() {
		found = []render.Mark{{From: own, To: own + 1, Value: looks.Bracket}, {From: partner, To: partner + 1, Value: looks.Bracket}}
	}
	set := ranges.Of(found...)
	return []render.Layer{{Level: render.Matches, Marks: set.In(from, to)}}
}
