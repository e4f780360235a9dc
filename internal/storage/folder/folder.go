// Package folder works on the files below one folder: it lists and searches them, decides
// which are left out of a share, and makes, moves and removes them.
//
// Rules holds the ignore files that it has read, and a Repository what git tracks. The
// rest keeps no state. Every list that is returned has a limit on its length.
package folder

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/rivo/uniseg"

	"quire/internal/app/bounded"
	"quire/internal/share/tree"
	"quire/internal/text/search"
	"quire/piece"
)

// Limits on what is returned, and on what is searched.
const (
	maxFiles = tree.MaxFiles
	maxHits  = 2000

	largestSearched = 16 << 20
	longestExcerpt  = 200
)

// Files returns the paths of the regular files below root, relative to it, the
// shallowest first. What cannot be read is left out. The error names a .gitignore
// that could not be used, and the list is good despite it.
func Files(ctx context.Context, root string) (files []string, leftOut error) {
	root, _ = filepath.Abs(root) // on failure it is "", which lists nothing
	rules := NewRules(FindRepository(root), func(name string) []byte {
		text, err := bounded.ReadFile(filepath.Join(root, name), largestIgnoreFile)
		if err != nil && leftOut == nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) { // a closed folder lists nothing anyway
			leftOut = fmt.Errorf("%s is left out: %w", filepath.Join(root, name), err)
		}
		return text
	})
	for queue := []string{""}; len(queue) > 0 && len(files) < maxFiles && ctx.Err() == nil; queue = queue[1:] {
		entries, _ := os.ReadDir(filepath.Join(root, queue[0]))
		for _, entry := range entries {
			switch name := path.Join(queue[0], entry.Name()); {
			case ctx.Err() != nil || entry.Name() == ".git" || rules.GitIgnores(name, entry.IsDir()):
			case entry.IsDir():
				queue = append(queue, name)
			case entry.Type().IsRegular() && len(files) < maxFiles:
				files = append(files, filepath.FromSlash(name))
			}
		}
	}
	return files, leftOut
}

// Search returns the lines that match, in the text files below root. Its error
// is that of Files.
func Search(ctx context.Context, root string, pattern *search.Pattern) (hits []search.Hit, leftOut error) {
	files, leftOut := Files(ctx, root)
	for _, name := range files {
		if len(hits) == maxHits || ctx.Err() != nil {
			break
		}
		data := readText(filepath.Join(root, name))
		text, last := piece.FromString(string(data)), -1
		matches, _ := pattern.Replacements(ctx, text, 0, text.Len(), "", "") // if it stops early, those so far will do
		for _, m := range matches {
			if line, _ := text.LineAt(m.From); line != last && len(hits) < maxHits {
				start, _ := text.LineStart(line)
				excerpt, _, _ := bytes.Cut(data[max(start, m.From-longestExcerpt/2):], []byte{'\n'})
				excerpt = bytes.TrimSpace(excerpt[:min(len(excerpt), longestExcerpt)])
				column := uniseg.GraphemeClusterCount(string(data[start:m.From])) + 1
				hits, last = append(hits, search.Hit{Path: name, Line: line + 1, Column: column, Text: strings.ToValidUTF8(string(excerpt), "")}), line
			}
		}
	}
	return hits, leftOut
}

// readText returns nothing for a file that is large, binary or unreadable.
func readText(path string) []byte {
	data, err := bounded.ReadFile(path, largestSearched)
	if err != nil || bytes.IndexByte(data[:min(len(data), 8000)], 0) >= 0 {
		return nil
	}
	return bytes.TrimPrefix(data, []byte("\ufeff"))
}

// Complete returns the paths that start with a prefix. A folder's ends in a slash.
func Complete(prefix string) (paths []string) {
	dir, start := filepath.Split(prefix)
	entries, _ := os.ReadDir(dir + ".") // an unreadable folder has none
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, start) || start == "" && name[0] == '.' || len(paths) == maxHits {
			continue
		}
		if info, err := os.Stat(dir + name); err == nil && info.IsDir() {
			name += string(filepath.Separator)
		}
		paths = append(paths, dir+name)
	}
	return paths
}
