// Package folder lists and searches the files below a folder, leaving out what
// its .gitignore files do. It keeps no state, writes nothing, and limits the
// length of every list that it returns.
package folder

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"quire/internal/search"
	"quire/piece"
)

// Limits on what is returned, and on what is searched.
const (
	MostFiles = 50_000
	MostHits  = 2000

	largestSearched = 16 << 20
	longestExcerpt  = 200
)

// Files returns the paths of the regular files below root, relative to it, the
// shallowest first. What cannot be read is left out.
func Files(ctx context.Context, root string) (files []string) {
	type place struct {
		dir   string
		rules []rule
	}
	root, _ = filepath.Abs(root) // on failure it is "", which lists nothing
	for queue := []place{{root, rulesAbove(root)}}; len(queue) > 0 && len(files) < MostFiles && ctx.Err() == nil; queue = queue[1:] {
		dir, bound := queue[0].dir, withRules(queue[0].rules, queue[0].dir)
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			full := filepath.Join(dir, entry.Name())
			switch {
			case entry.Name() == ".git" || ignored(bound, full, entry.IsDir()):
			case entry.IsDir():
				queue = append(queue, place{full, bound})
			case entry.Type().IsRegular() && len(files) < MostFiles:
				files = append(files, strings.TrimLeft(full[len(root):], string(filepath.Separator)))
			}
		}
	}
	return files
}

// A Hit is a line that holds a match. Line and Column count from 1.
type Hit struct {
	Path         string
	Line, Column int
	Text         string
}

// Search returns the lines that match, in the text files below root.
func Search(ctx context.Context, root string, pattern *search.Pattern) (hits []Hit) {
	for _, name := range Files(ctx, root) {
		full := filepath.Join(root, name)
		if info, err := os.Stat(full); err != nil || info.Size() > largestSearched {
			continue
		}
		data, err := os.ReadFile(full)
		if err != nil || bytes.IndexByte(data[:min(len(data), 8000)], 0) >= 0 {
			continue
		}
		text := piece.FromString(string(data))
		matches, err := pattern.Replacements(ctx, text, 0, text.Len(), "", "")
		if errors.Is(err, context.Canceled) {
			break
		}
		for i, last := 0, -1; i < len(matches) && len(hits) < MostHits; i++ {
			if line, _ := text.LineAt(matches[i].From); line != last {
				start, _ := text.LineStart(line)
				excerpt, _, _ := bytes.Cut(data[max(start, matches[i].From-longestExcerpt/2):], []byte{'\n'})
				excerpt = bytes.TrimSpace(excerpt[:min(len(excerpt), longestExcerpt)])
				column := len(bytes.Runes(data[start:matches[i].From])) + 1
				hits, last = append(hits, Hit{name, line + 1, column, strings.ToValidUTF8(string(excerpt), "")}), line
			}
		}
		if len(hits) == MostHits {
			break
		}
	}
	return hits
}

// Complete returns the paths that start with a prefix. A folder's ends in a slash.
func Complete(prefix string) (paths []string) {
	dir, start := filepath.Split(prefix)
	entries, _ := os.ReadDir(dir + ".") // an unreadable folder has none
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, start) || start == "" && name[0] == '.' || len(paths) == MostHits {
			continue
		}
		if info, err := os.Stat(dir + name); err == nil && info.IsDir() {
			name += string(filepath.Separator)
		}
		paths = append(paths, dir+name)
	}
	return paths
}
