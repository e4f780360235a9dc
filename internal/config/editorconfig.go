package config

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/editorconfig/editorconfig-core-go/v2"
)

// FileStyle is what a file's .editorconfig asks for. The zero value asks nothing.
type FileStyle struct {
	Tabs, Spaces bool   `json:",omitempty"`
	IndentSize   int    `json:",omitempty"`
	TabWidth     int    `json:",omitempty"`
	LineEnd      string `json:",omitempty" scrub:"keep"` // for a file that has no line end yet
	TrimBlanks   bool   `json:",omitempty"`              // at the ends of the lines that were edited
	FinalNewline bool   `json:",omitempty"`
}

// StyleOf returns the style of the file at an absolute path, and the mistake
// in its .editorconfig files, if they have one.
func StyleOf(path string) (FileStyle, error) {
	d, mistake, err := editorconfig.GetDefinitionForFilenameGraceful(path)
	if err != nil {
		return FileStyle{}, locate(path, err)
	}
	size, _ := strconv.Atoi(d.IndentSize) // "tab" is the tab's width
	style := FileStyle{
		Tabs: d.IndentStyle == editorconfig.IndentStyleTab, Spaces: d.IndentStyle == editorconfig.IndentStyleSpaces,
		IndentSize: min(max(size, 0), 16), TabWidth: min(max(d.TabWidth, 0), 16),
		LineEnd:      map[string]string{"lf": "\n", "crlf": "\r\n", "cr": "\r"}[d.EndOfLine],
		TrimBlanks:   d.TrimTrailingWhitespace != nil && *d.TrimTrailingWhitespace,
		FinalNewline: d.InsertFinalNewline != nil && *d.InsertFinalNewline,
	}
	if mistake != nil {
		return style, locate(path, mistake)
	}
	return style, nil
}

// locate names the nearest .editorconfig that has a mistake, and the line.
func locate(path string, mistake error) error {
	for dir := filepath.Dir(path); dir != path; path, dir = dir, filepath.Dir(dir) {
		name := filepath.Join(dir, editorconfig.ConfigNameDefault)
		source, _ := os.ReadFile(name) // most folders have none
		var found error
		if line := firstLine(string(source), func(start string) bool {
			_, warning, err := editorconfig.ParseGraceful(strings.NewReader(start))
			found = cmp.Or(err, warning)
			return found != nil
		}); line > 0 {
			return fmt.Errorf("%s, line %d: %s", name, line, strings.Join(strings.Fields(found.Error()), " "))
		}
	}
	return fmt.Errorf(".editorconfig: %w", mistake)
}
