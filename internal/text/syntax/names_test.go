package syntax

import (
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/chroma/v3/lexers"
)

func TestANameGetsTheLexerThatChromaGivesIt(t *testing.T) {
	names := []string{"", "notes", "a.log", "a.go.bak", "a.c~", "Makefile.in", "a.1", "a.php5", "Dockerfile.dev"}
	for i, lexer := range lexers.GlobalLexerRegistry.Lexers {
		if c := lexer.Config(); i%8 == 0 && len(c.Filenames) > 0 || len(c.AliasFilenames) > 0 { // chroma is too slow for all
			names = append(names, strings.ReplaceAll(slices.Concat(c.AliasFilenames, c.Filenames)[0], "*", "a"))
		}
	}
	for _, name := range names {
		if got, want := matchName(name), lexers.Match(name); got != want {
			t.Errorf("%q gets %v, want %v", name, got, want)
		}
	}
}
