package config

import (
	"strconv"

	"github.com/editorconfig/editorconfig-core-go/v2"
)

// FileStyle is what a file's .editorconfig asks for. The zero value asks nothing.
type FileStyle struct {
	Tabs, Spaces bool   `json:",omitempty"`
	IndentSize   int    `json:",omitempty"`
	TabWidth     int    `json:",omitempty"`
	LineEnd      string `json:",omitempty"` // for a file that has no line end yet
	TrimBlanks   bool   `json:",omitempty"` // at the ends of the lines that were edited
	FinalNewline bool   `json:",omitempty"`
}

// StyleOf returns the style of the file at an absolute path, and the mistake
// in its .editorconfig files, if they have one.
func StyleOf(path string) (FileStyle, error) {
	d, mistake, err := editorconfig.GetDefinitionForFilenameGraceful(path)
	if err != nil {
		return FileStyle{}, err
	}
	size, _ := strconv.Atoi(d.IndentSize) // "tab" is the tab's width
	style := FileStyle{
		Tabs: d.IndentStyle == editorconfig.IndentStyleTab, Spaces: d.IndentStyle == editorconfig.IndentStyleSpaces,
		IndentSize: min(max(size, 0), 16), TabWidth: min(max(d.TabWidth, 0), 16),
		LineEnd:      map[string]string{"lf": "\n", "crlf": "\r\n", "cr": "\r"}[d.EndOfLine],
		TrimBlanks:   d.TrimTrailingWhitespace != nil && *d.TrimTrailingWhitespace,
		FinalNewline: d.InsertFinalNewline != nil && *d.InsertFinalNewline,
	}
	return style, mistake
}
