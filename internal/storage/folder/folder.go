// Package folder lists and searches the files below a folder, leaving out what
// its .gitignore files do. It keeps no state, writes nothing, and limits the
// length of every list that it returns.
package folder

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/rivo/uniseg"

	"quire/internal/app/bounded"
	"quire/internal/text/search"
	"quire/piece"
)

// Limits on what is returned, and on what is searched.
const (
	maxFiles = 50_000
	maxHits  = 2000

	largestSearched = 16 << 20
	longestExcerpt  = 200
)

// Files returns the paths of the regular files below root, relative to it, the
// shallowest first. What cannot be read is left out. The error names a .gitignore
// that could not be used, and the list is good despite it.
func Files(ctx context.Context, root string) (files []string, leftOut error) {
	var rr ruleReader
	type place struct {
		dir   string
		rules []rule
	}
	root, _ = filepath.Abs(root) // on failure it is "", which lists nothing
	for queue := []place{{root, rr.rulesAbove(root)}}; len(queue) > 0 && len(files) < maxFiles && ctx.Err() == nil; queue = queue[1:] {
		dir, bound := queue[0].dir, rr.withRules(queue[0].rules, queue[0].dir)
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			full := filepath.Join(dir, entry.Name())
			switch {
			case ctx.Err() != nil || entry.Name() == ".git" || ignored(bound, full, entry.IsDir()):
			case entry.IsDir():
				queue = append(queue, place{full, bound})
			case entry.Type().IsRegular() && len(files) < maxFiles:
				files = append(files, strings.TrimLeft(full[len(root):], string(filepath.Separator)))
			}
		}
	}
	return files, rr.leftOut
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
