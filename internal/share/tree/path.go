package tree

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The limits of a shared folder.
const (
	MaxFiles    = 100_000
	MaxBytes    = 500 << 20
	MaxFileSize = 32 << 20

	maxPath = 1000 // bytes
	maxName = 255
)

// ErrUnsafePath is in the error for a path that may not be shared.
var ErrUnsafePath = errors.New("it is not a safe path inside the folder")

// CheckPath returns an error unless a path stays inside the folder, and out of the
// data of version control, on every system. Its parts have slashes between them.
func CheckPath(name string) error {
	safe := len(name) <= maxPath && utf8.ValidString(name) &&
		!strings.ContainsFunc(name, func(r rune) bool { return r == '\\' || unicode.IsControl(r) })
	for part := range strings.SplitSeq(name, "/") {
		safe = safe && len(part) <= maxName && strings.Trim(part, ". ") != "" && !IsVersionControl(part)
	}
	if drive := len(name) > 1 && name[1] == ':'; !safe || drive {
		return fmt.Errorf("%.200q: %w", name, ErrUnsafePath)
	}
	return nil
}

// IsVersionControl reports whether some file system would take a name for .git or its
// like. Windows drops final dots and spaces and a stream's name, and has short names;
// HFS+ drops invisible characters.
func IsVersionControl(name string) bool {
	if name != "" && name[0] != '.' && name[0] < utf8.RuneSelf && !strings.Contains(name, "~") {
		return false
	}
	name, _, _ = strings.Cut(name, ":")
	name = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, name)
	name = strings.TrimRight(name, ". ")
	if short, _, isShort := strings.Cut(name, "~"); isShort {
		name = "." + short
	}
	return slices.ContainsFunc([]string{".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", ".sl"}, func(known string) bool { return strings.EqualFold(name, known) })
}

// ConflictName returns the nth path to try for a person's file, when another has its own:
// notes (ben).txt, and then notes (ben 2).txt. If the path is safe, so is that.
func ConflictName(name, person string, n int) string {
	person = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, cmp.Or(cut(person, 32), "copy"))
	if n > 1 {
		person += " " + strconv.Itoa(n)
	}
	dir, base := path.Split(name)
	ending := path.Ext(base)
	if ending == base || len(ending) > 32 {
		ending = ""
	}
	mark := " (" + person + ")" + ending
	for len(dir)+len(mark) >= maxPath { // peers would refuse it, so it goes in a folder above
		dir, _ = path.Split(dir[:len(dir)-1])
	}
	return dir + cut(strings.TrimSuffix(base, ending), min(maxName, maxPath-len(dir))-len(mark)) + mark
}

func cut(s string, size int) string { return strings.ToValidUTF8(s[:min(len(s), size)], "") }

// Within reports whether a path is dir, or lies below it. Every path is within "".
func Within(name, dir string) bool {
	rest, found := strings.CutPrefix(name, dir)
	return found && (dir == "" || rest == "" || rest[0] == '/')
}

// Parent returns the folder that a path is in. The top one is "".
func Parent(name string) string { return name[:max(0, strings.LastIndexByte(name, '/'))] }

// Parents yields the folders above a path, the innermost first, and not the top one.
func Parents(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := strings.LastIndexByte(name, '/'); i > 0 && yield(name[:i]); {
			i = strings.LastIndexByte(name[:i], '/')
		}
	}
}
