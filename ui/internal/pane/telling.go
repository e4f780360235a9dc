package pane

import (
	"path/filepath"
	"slices"
	"strings"
)

const separator = string(filepath.Separator)

// telling returns as much of a folder's end as no other's has, with a separator after it.
func telling(folder string, others []string) string {
	parts := strings.Split(strings.TrimSuffix(folder, separator), separator)
	anyOther := func(has func(path, part string) bool, part string) bool {
		return slices.ContainsFunc(others, func(other string) bool { return has(other+separator, separator+part+separator) })
	}
	first := len(parts) - 1
	for first > 0 && anyOther(strings.HasSuffix, strings.Join(parts[first:], separator)) {
		first--
	}
	parts = parts[first:]
	if len(parts) > 2 && parts[0] != "" && !anyOther(strings.Contains, parts[0]) {
		parts = []string{parts[0], "…"} // the folders between tell nothing
	}
	return strings.Join(parts, separator) + separator
}
