package job

import "quire/internal/proof"

// The tasks of proofing. Each reads the text's words and language itself, so a scrubbed replay asks for the same.
type (
	// Spell finds a passage's misspellings, from First on and then those above.
	Spell struct {
		proof.Passage
		First int
		Shown []proof.Span
	}
	// Correct finds the misspelling at a position, or else the passage's next one, and what might have been meant.
	Correct struct {
		proof.Passage
		At int
	}
	// Learn adds a word to the user's own.
	Learn struct{ Word string }
	// Hyphenate finds where the words of a passage's justified paragraphs may break: before each span.
	Hyphenate struct {
		proof.Passage
		Shown []proof.Span
	}
)

func (Spell) task()     {}
func (Correct) task()   {}
func (Learn) task()     {}
func (Hyphenate) task() {}

// Proofed is the news of those tasks.
type Proofed struct {
	Patch      proof.Patch `json:",omitempty" scrub:"keep"` // to the spans that are shown
	Unfinished bool        `json:",omitempty"`              // time ran out, so ask again
	Unable     bool        `json:",omitempty"`              // there is no use in asking again, in this language
	Head       int         `json:",omitempty"`              // unless one of so many first bytes changes

	Word        proof.Span `json:",omitzero"` // for Correct; empty if all are right
	Suggestions []string   `json:",omitempty" scrub:"words"`

	Kept bool `json:",omitempty"` // for Learn: the word is in the file
}
