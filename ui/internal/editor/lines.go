package editor

import (
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/text/syntax"
	"quire/ui/internal/editing"
)

func lineCommands() []command {
	does := func(command func(editing.State) editing.Result) func(*Editor) {
		return func(e *Editor) {
			if s := e.view.indenting(); !e.tooMuch(s) {
				e.apply(command(s))
			}
		}
	}
	return []command{
		{name: "cut-line", title: "Cut the line", keys: keys{"Ctrl+K"}, run: (*Editor).cutLines},
		{name: "duplicate-lines", title: "Duplicate lines", keys: keys{"Alt+Y", "Ctrl+Shift+D"}, run: does(editing.State.DuplicateLines)},
		{name: "move-lines-up", title: "Move lines up", keys: keys{"Alt+Up"}, run: does(func(s editing.State) editing.Result { return s.MoveLines(false) })},
		{name: "move-lines-down", title: "Move lines down", keys: keys{"Alt+Down"}, run: does(func(s editing.State) editing.Result { return s.MoveLines(true) })},
		{name: "join-lines", title: "Join lines", keys: keys{"Alt+J"}, run: does(editing.State.JoinLines)},
		{name: "sort-lines", title: "Sort lines", keys: keys{"F9"}, run: func(e *Editor) {
			if s := e.view.state(); !e.tooMuch(s.ToSort()) {
				e.apply(s.SortLines())
			}
		}},
		{name: "indent-lines", title: "Indent lines", keys: keys{"Alt+]"}, run: does(editing.State.IndentLines)},
		{name: "comment", title: "Comment lines, or uncomment them", keys: keys{"Ctrl+/"}, run: func(e *Editor) {
			does(func(s editing.State) editing.Result { return s.Comment(syntax.CommentMarks(e.view.doc.Path())) })(e)
		}},
		{name: "upper-case", title: "Upper case", run: does(func(s editing.State) editing.Result { return s.ChangeCase(strings.ToUpper) })},
		{name: "lower-case", title: "Lower case", run: does(func(s editing.State) editing.Result { return s.ChangeCase(strings.ToLower) })},
		{name: "complete", title: "Complete the word", keys: keys{"Ctrl+L", "Alt+/"}, run: (*Editor).complete},
		{name: "pipe", title: "Pipe the selection through a command", keys: keys{"Alt+|"}, run: (*Editor).askFilter},
		{name: "record-macro", title: "Record a macro, or stop", keys: keys{"Alt+M", "F4"}, run: (*Editor).recordMacro},
		{name: "play-macro", title: "Play the macro", keys: keys{"Alt+E", "F5"}, run: (*Editor).playMacro},
	}
}

// tooMuch refuses at once to go through more of a huge file than any key should.
func (e *Editor) tooMuch(s editing.State) bool {
	if all := s.Selections; e.view.doc.Huge() && all[len(all)-1].To()-all[0].From() > 8<<20 {
		e.say("That is more than 8 MiB of a huge file. Select less, or pipe it through a command.")
		return true
	}
	return false
}

// indenting is state, with the file's own way of indenting: as its
// .editorconfig says, else as its text does, else as its language must.
func (v *view) indenting() editing.State {
	s, style, ending := v.state(), v.style, filepath.Ext(v.doc.Path())
	s.Colons = slices.Contains([]string{".py", ".yaml", ".yml"}, ending)
	switch s.Unit = editing.GuessIndent(s.Text); {
	case style.Tabs:
		s.Unit = "\t"
	case style.Spaces && style.IndentSize > 0:
		s.Unit = strings.Repeat(" ", style.IndentSize)
	case s.Unit == "" && s.Colons && ending != ".py":
		s.Unit = "  "
	case s.Unit == "" && s.Colons, style.Spaces && !strings.HasPrefix(s.Unit, " "):
		s.Unit = "    "
	}
	return s
}

// complete finishes the word before the cursor from the words around. Each
// further press tries the next.
func (e *Editor) complete() {
	v, s := e.view, e.view.state()
	typed := s.WordBefore(v.head())
	if v.lastRun != completing || len(v.completions) == 0 || v.completions[len(v.completions)-1] != typed {
		v.completions = append(s.Completions(v.head()), typed)
	}
	if len(v.completions) == 1 {
		e.say("No word here goes on from that.")
		return
	}
	word := v.completions[0]
	v.completions = append(v.completions[1:], word)
	if e.applyRun(s.Complete(typed, word), completing, v.lastRun == completing) {
		e.say("Next: %s", shorten(strings.Join(v.completions[:len(v.completions)-1], "  "), max(10, e.size.Width-12)))
	}
}
