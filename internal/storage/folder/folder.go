// Package folder works on the files below one folder: it lists and searches them, decides
// which are left out of a share, and makes, moves and removes them.
//
// Rules holds the ignore files that it has read, and a Repository what git tracks. The
// rest keeps no state. Every list that is returned has a limit on its length.
package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"quire/internal/app/bounded"
	"quire/internal/share/tree"
)

// Limits on what is returned.
const (
	maxFiles = tree.MaxFiles
	maxHits  = 2000
)

// Files returns the paths of the regular files below root, relative to it, the
// shallowest first. What cannot be read is left out. The error names a .gitignore
// that could not be used, and the list is good despite it.
func Files(ctx context.Context, root string) (files []string, leftOut error) {
	leftOut = walk(ctx, root, func(name string) { files = append(files, name) })
	return files, leftOut
}

// walk is Files, a path at a time.
func walk(ctx context.Context, root string, found func(name string)) (leftOut error) {
	root, _ = filepath.Abs(root) // on failure it is "", which lists nothing
	rules := NewRules(FindRepository(root), func(name string) []byte {
		text, err := bounded.ReadFile(filepath.Join(root, name), largestIgnoreFile)
		if err != nil && leftOut == nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) { // a closed folder lists nothing anyway
			leftOut = fmt.Errorf("%s is left out: %w", filepath.Join(root, name), err)
		}
		return text
	})
	count := 0
	for queue := []string{""}; len(queue) > 0 && count < maxFiles && ctx.Err() == nil; queue = queue[1:] {
		entries, _ := os.ReadDir(filepath.Join(root, queue[0]))
		for _, entry := range entries {
			switch name := path.Join(queue[0], entry.Name()); {
			case ctx.Err() != nil || entry.Name() == ".git" || rules.GitIgnores(name, entry.IsDir()):
			case entry.IsDir():
				queue = append(queue, name)
			case entry.Type().IsRegular() && count < maxFiles:
				count++
				found(filepath.FromSlash(name))
			}
		}
	}
	return leftOut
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
