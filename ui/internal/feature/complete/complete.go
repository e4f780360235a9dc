// Package complete finishes the word before the cursor from the words around it. Each
// further press tries the next. Its state is the words still to try, for each view.
package complete

import (
	"slices"
	"strings"

	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

type complete struct {
	editor.Host
	words view.Each[*view.View, []string] // the one that is in the text is last
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	c := complete{h, view.Each[*view.View, []string]{}}
	return editor.Feature{
		Name:       "complete",
		Commands:   editor.Editing.Of(editor.Command{Name: "complete", Title: "Complete the word", Keys: editor.Keys{"Ctrl+L", "Alt+/"}, Run: c.next}),
		ViewClosed: c.words.Drop,
		Busy: func() bool {
			return slices.ContainsFunc(h.Panes().Views(), func(v *view.View) bool { return v.Run == view.Completing })
		},
	}
}

func (c complete) next(v *view.View) {
	s, again := v.State(), v.LastRun == view.Completing
	typed, words := editing.WordBefore(s, v.Head()), *c.words.Of(v)
	if !again || len(words) == 0 || words[len(words)-1] != typed {
		words = append(editing.Completions(s, v.Head()), typed)
	}
	if len(words) == 1 {
		c.Say("No completions.")
		return
	}
	word, rest := words[0], words[1:]
	*c.words.Of(v) = append(rest, word)
	if c.Edit(v, editing.Complete(s, typed, word), view.Completing, again) {
		c.Say("Next: %s", phrase.Shorten(strings.Join(rest, "  "), max(10, c.Env().Screen.Width-12)))
	}
}
