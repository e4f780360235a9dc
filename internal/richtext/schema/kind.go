package schema

import (
	"path/filepath"
	"strings"
)

// A Kind is a kind of file, as the ending of its name gives it.
type Kind int

// The kinds of file. Only Quire holds properties.
const (
	Plain Kind = iota
	Markdown
	Quire
)

// KindOf returns the kind of the file at path.
func KindOf(path string) Kind {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".quire":
		return Quire
	case ".md", ".markdown":
		return Markdown
	}
	return Plain
}
