package folder

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A rule is one line of a .gitignore, which binds the folder that holds it.
type rule struct {
	dir      string
	parts    []string // a pattern for each part of a path, or ** for any number
	keeps    bool
	onlyDirs bool
}

func withRules(outer []rule, dir string) []rule {
	text, _ := os.ReadFile(filepath.Join(dir, ".gitignore")) // most folders have none
	rules := slices.Clip(outer)
	for line := range strings.Lines(string(text)) {
		r := rule{dir: dir}
		if line = strings.TrimRight(line, " \r\n"); line == "" || line[0] == '#' {
			continue
		}
		line, r.keeps = strings.CutPrefix(line, "!")
		if line, r.onlyDirs = strings.CutSuffix(line, "/"); !strings.Contains(line, "/") {
			line = "**/" + line
		}
		r.parts = slices.CompactFunc(strings.Split(strings.ReplaceAll(strings.TrimPrefix(line, "/"), "[!", "[^"), "/"),
			func(a, b string) bool { return a == "**" && b == "**" })
		rules = append(rules, r)
	}
	return rules
}

// rulesAbove returns those of the folders between a repository's top and dir.
func rulesAbove(dir string) (rules []rule) {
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
		rules = withRules(rules, at)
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

func matches(parts, names []string) bool {
	switch {
	case len(parts) == 0 || len(names) == 0:
		return len(parts) == len(names)
	case parts[0] == "**":
		return len(parts) == 1 || matches(parts[1:], names) || matches(parts, names[1:])
	case len(parts) == 1 && len(names) > 1:
		return false
	}
	same, _ := path.Match(parts[0], names[0]) // a broken pattern matches nothing
	return same && matches(parts[1:], names[1:])
}
