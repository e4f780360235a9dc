package editor

// An Answer is something that the user once entered at a prompt. One of its texts is set,
// by what the prompt takes typing for, so that it is scrubbed as its keys are.
type Answer struct {
	Prompt int    // tells the prompts apart
	Words  string `json:",omitempty" scrub:"words"`
	Path   string `json:",omitempty" scrub:"path"`
	Plain  string `json:",omitempty" scrub:"keep"`
}

// Text returns what was entered.
func (a Answer) Text() string { return a.Words + a.Path + a.Plain }
