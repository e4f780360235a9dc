// Package answers puts the histories of the prompts into checkpoints. They belong to no one
// feature: package dialog keeps them in the editor's Env, for whichever asks.
package answers

import "quire/ui/internal/editor"

// State is the answers to every prompt, oldest first.
type State []editor.Answer

// New returns the feature.
func New(h editor.Host) editor.Feature {
	env := h.Env()
	return editor.Feature{Name: "answers", State: editor.Keep(func() State { return env.Answers }, func(s State) { env.Answers = s })}
}
