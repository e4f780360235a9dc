package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/app/bounded"
)

// A rule is one line of a .gitignore, which binds the folder that holds it.
type rule struct {
	dir      string
	parts    []string // a pattern for each part of a path, or ** for any number
	keeps    bool
	onlyDirs bool
}

const largestIgnoreFile = 1 << 20

// A ruleReader reads .gitignore files, and keeps why the first that it could not was left out.
type ruleReader struct{ leftOut error }

func (rr *ruleReader) withRules(outer []rule, dir string) []rule {
	name := filepath.Join(dir, ".gitignore")
	text, err := bounded.ReadFile(name, largestIgnoreFile)
	if err != nil && rr.leftOut == nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) { // a closed folder lists nothing anyway
		rr.leftOut = fmt.Errorf("%s is left out: %w", name, err)
	}
	rules := slices.Clip(outer)
	for line := range strings.Lines(string(text)) {
		r := rule{dir: dir}
		line = strings.TrimRight(line, " \r\n")
		if line == "" || line[0] == '#' {
			continue
		}
		line, r.keeps = strings.CutPrefix(line, "!")
		line, r.onlyDirs = strings.CutSuffix(line, "/")
		if !strings.Contains(line, "/") {
			line = "**/" + line
		}
		r.parts = slices.CompactFunc(strings.Split(strings.ReplaceAll(strings.TrimPrefix(line, "/"), "[!", "[^"), "/"),
			func(a, b string) bool { return a == "**" && b == "**" })
		rules = append(rules, r)
	}
	return rules
}

// rulesAbove returns those of the folders between a repository's top and dir.
func (rr *ruleReader) rulesAbove(dir string) (rules []rule) {
	var above []string
	for at := dir; ; at = filepath.Dir(at) {
		if _, err := os.Stat(filepath.Join(at, ".git")); err == nil {
			break
		}
		if at == filepath.Dir(at) {
			return nil
		}
		above = append(above, filepath.Dir(at))
	}
	for _, at := range slices.Backward(above) {
		rules = rr.withRules(rules, at)
	}
	return rules
}

// ignored lets the last rule that matches decide.
func ignored(rules []rule, full string, isDir bool) bool {
	var dir string
	var names []string
	for _, r := range slices.Backward(rules) {
		if r.dir != dir {
			dir, names = r.dir, strings.Split(strings.TrimPrefix(filepath.ToSlash(full[len(r.dir):]), "/"), "/")
		}
		if (isDir || !r.onlyDirs) && matches(r.parts, names) {
			return !r.keeps
		}
	}
	return false
}

// matches goes back only to the latest **, which can take in whatever an earlier
// one could. Trying each of them in turn would take exponential time.
func matches(parts, names []string) bool {
	p, n, afterStars, taken := 0, 0, -1, 0
	for n < len(names) {
		switch {
		case p == len(parts)-1 && parts[p] == "**":
			return true
		case p < len(parts) && parts[p] == "**":
			p++
			afterStars, taken = p, n
		case p < len(parts) && fits(parts[p], names[n]):
			p, n = p+1, n+1
		case afterStars < 0:
			return false
		default:
			taken++
			p, n = afterStars, taken
		}
	}
	return p == len(parts)
}

func fits(pattern, name string) bool {
	same, _ := path.Match(pattern, name) // a broken pattern matches nothing, as in git
	return same
}
