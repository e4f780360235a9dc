package runner

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"quire/internal/language"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
	"quire/internal/text/location"
)

// A placeFinder finds the places that a command's lines name, in files that exist.
type placeFinder struct {
	known map[string]string // "" for a name that is no file's
	dirs  []string          // that make has entered, and not left
	files []string          // of the working folder, once a name has needed them
}

func (f *placeFinder) read(ctx context.Context, lines []string) (rows []language.Place) {
	for _, line := range lines {
		line = readable(line)
		f.followMake(line)
		row := f.placeIn(ctx, line)
		row.Words = line
		rows = append(rows, row)
	}
	return rows
}

func (f *placeFinder) followMake(line string) {
	if _, dir, entered := strings.Cut(line, ": Entering directory "); entered {
		f.dirs = append(f.dirs, strings.Trim(dir, "`'‘’"))
	} else if strings.Contains(line, ": Leaving directory ") && len(f.dirs) > 0 {
		f.dirs = f.dirs[:len(f.dirs)-1]
	}
}

func (f *placeFinder) placeIn(ctx context.Context, line string) language.Place {
	for name, place := range location.Mentions(line, true) {
		if path := f.resolve(ctx, name); path != "" && place.Line > 0 {
			return language.Place{Path: path, Line: place.Line, Column: place.Column}
		}
	}
	return language.Place{}
}

// resolve also finds the one file whose path ends in a name, since go test and make print them from a folder further down.
func (f *placeFinder) resolve(ctx context.Context, name string) string {
	if n := len(f.dirs); n > 0 && !filepath.IsAbs(name) {
		if path := regularFile(filepath.Join(f.dirs[n-1], name)); path != "" {
			return path
		}
	}
	if path, known := f.known[name]; known {
		return path
	}
	path := regularFile(name)
	if path == "" && filepath.Ext(name) != "" && !filepath.IsAbs(name) {
		if f.files == nil {
			f.files, _ = folder.Files(ctx, ".") // as many as could be listed
			f.files = append(f.files, "")
		}
		suffix, n := "/"+filepath.ToSlash(filepath.Clean(name)), 0
		for _, file := range f.files {
			if strings.HasSuffix(filepath.ToSlash(file), suffix) {
				path, n = file, n+1
			}
		}
		if n > 1 {
			path = ""
		}
		path = regularFile(path)
	}
	if f.known == nil {
		f.known = map[string]string{}
	}
	f.known[name] = path
	return path
}

// regularFile returns a file's resolved path, or "".
func regularFile(name string) string {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	path, _ := textfile.OS{}.Resolve(name)
	return path
}
