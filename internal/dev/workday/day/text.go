//go:build unix

package day

import (
	"fmt"
	"slices"
	"strings"
)

const fileName = "tides.go"

// code returns the lines of Go that stand between the tokens. No line holds a w and a digit, as a token does.
func code() (lines []string) {
	const function = `
// Level# returns the height of the tide at gauge #.
func Level#(hours []float64) (float64, error) {
	if len(hours) < # {
		return 0, fmt.Errorf("gauge #: only %d readings", len(hours))
	}
	return hours[#-1] * 0.3048, nil
}
`
	text := "package tides\n\nimport \"fmt\"\n"
	for i := range 80 {
		text += strings.ReplaceAll(function, "#", fmt.Sprint(i+1))
	}
	return slices.Collect(strings.Lines(text))
}

// firstText returns the code with lines of tokens in it, and those lines.
func (s *stage) firstText() (string, []*line) {
	var text strings.Builder
	var lines []*line
	for _, fixed := range code() {
		text.WriteString(fixed)
		for strings.HasPrefix(fixed, "func") && !s.oneIn(3) {
			l := s.newLine(s.rand.IntN(5))
			text.WriteString(l.String() + "\n")
			lines = append(lines, l)
		}
	}
	return text.String(), lines
}

// check returns what is wrong with the tokens of a text, or with its code, which nobody edits.
func (s *stage) check(text string) error {
	fixed := code()
	var rest strings.Builder
	for l := range strings.Lines(text) {
		if len(fixed) > 0 && l == fixed[0] {
			fixed = fixed[1:]
		} else {
			rest.WriteString(l)
		}
	}
	if len(fixed) > 0 {
		return fmt.Errorf("the code is not whole from its line %d, %q", len(code())-len(fixed)+1, fixed[0])
	}
	return s.ledger.Check(rest.String())
}
