package remark

import (
	"strings"

	"quire/collab"
	"quire/piece"
)

// A Proposal is what a suggestion does to its words. It sets formats on them if it
// has any, and otherwise replaces them.
type Proposal struct {
	Text    Bytes      `json:",omitempty" scrub:"words"`
	Runs    []Run      `json:",omitempty"` // of Text, unless that is plain
	Formats []Property `json:",omitempty"`

	// Newline says that it also takes out the newline after its words. That was the text's last, which no range can hold.
	Newline bool `json:",omitempty"`
}

// A Run is some bytes with the same properties.
type Run struct {
	Len   int
	Props []Property `json:",omitempty"`
}

// A Property is a key and its value. As a format, an empty value removes the key.
type Property struct {
	Key, Value string `scrub:"owner"`
}

// Replacing returns the proposal to put a text in the place of some words.
func Replacing(text piece.Text) *Proposal {
	p, plain := &Proposal{Text: Bytes(text.String())}, true
	for run := range text.Runs(0, text.Len()) {
		r := Run{Len: run.To - run.From}
		for key, value := range run.Props.All() {
			r.Props, plain = append(r.Props, Property{key, value}), false
		}
		p.Runs = append(p.Runs, r)
	}
	if plain {
		p.Runs = nil
	}
	return p
}

// Replacement returns that text.
func (p *Proposal) Replacement() piece.Text {
	var runs []piece.Run
	at := 0
	for _, r := range p.Runs {
		run := piece.Run{From: at, To: at + r.Len}
		for _, property := range r.Props {
			run.Props = run.Props.With(property.Key, property.Value)
		}
		runs, at = append(runs, run), run.To
	}
	text, _ := piece.FromRuns(string(p.Text), runs) // those of a valid proposal fit
	return text
}

func (p *Proposal) valid() bool {
	covered := 0
	for _, r := range p.Runs {
		if r.Len <= 0 || r.Len > MaxPassage || !validProperties(r.Props) {
			return false
		}
		covered += r.Len
	}
	return len(p.Text) <= MaxPassage && covered <= len(p.Text) && validProperties(p.Formats) && (len(p.Formats) == 0 || p.Text == "")
}

// validProperties keeps a suggestion from changing what it cannot show, such as the file's encoding.
func validProperties(all []Property) bool {
	const most = 64
	for _, p := range all {
		if p.Key == "" || strings.HasPrefix(p.Key, collab.DocumentPrefix) {
			return false
		}
	}
	return len(all) <= most
}
