package runner

import (
	"regexp"
	"strings"
	"sync"
)

// terminalCodes matches what ECMA-48 calls control sequences, control strings and escape sequences, even if the
// end of the line has cut one short. The bell is one too, and so are the shifts, with which tput ends a colour in tmux.
var terminalCodes = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]?|[\]PX^_][^\a\x1b]*|[ -/]*[0-~]?)|[\a\x0e\x0f]`)
})

// readable returns the start of a line that a command has written for a terminal, as plain words.
func readable(line string) string {
	line = terminalCodes().ReplaceAllString(line, "")
	return strings.ReplaceAll(strings.ToValidUTF8(line[:min(len(line), longestLine)], "\uFFFD"), "\t", "    ")
}
