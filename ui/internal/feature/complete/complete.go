// Package complete finishes the word before the cursor from the words around it, and then those of other open files. Each
// further press tries the next. Its state is the words still to try, for each view.
package complete

import (
	"slices"
	"strings"

	"quire/internal/language"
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
	tail := tailOf(v)
	if !again || len(words) == 0 || words[len(words)-1] != typed {
		words = append(before(tail, typed, c.candidates(v, typed)), typed)
	}
	if len(words) == 1 {
		c.Say("No completions.")
		return
	}
	word, rest := words[0], words[1:]
	*c.words.Of(v) = append(rest, word)
	if c.Edit(v, editing.Complete(s, typed, word), view.Completing, again) {
		c.Say("Next: %s", phrase.Shorten(strings.Join(rest, tail+"  ")+tail, max(10, c.Env().Screen.Width-12)))
	}
}

// tailOf returns the rest of the word that a lone cursor is in.
func tailOf(v *view.View) string {
	const longest = 100
	if len(v.Selections) > 1 {
		return ""
	}
	after := v.Text().Slice(v.Head(), v.Head()+longest).String()
	return strings.TrimSuffix(after, strings.TrimLeftFunc(after, language.InName))
}

// before returns what must stand before a tail for each word. One that ends in the tail does not repeat it.
func before(tail, typed string, words []string) (starts []string) {
	for _, word := range words {
		start := typed + strings.TrimSuffix(strings.TrimPrefix(word, typed), tail)
		if start != typed && !slices.Contains(starts, start) {
			starts = append(starts, start)
		}
	}
	return starts
}

// otherFiles bounds the work of one key: so many are read, around their cursors.
const otherFiles = 50

func (c complete) candidates(v *view.View, typed string) []string {
	words, all := editing.Completions(v.State(), v.Head()), c.Buffers().All()
	for _, b := range all[max(0, len(all)-otherFiles):] {
		if b == v.Buffer || b.Doc.Huge() {
			continue
		}
		other := c.Panes().ViewOf(b)
		for _, word := range editing.WordsNear(other.State(), other.Head(), typed, -1) {
			if len(words) < 200 && !slices.Contains(words, word) {
				words = append(words, word)
			}
		}
	}
	return words
}
