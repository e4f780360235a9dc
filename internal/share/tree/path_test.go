package tree

import (
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"quire/internal/share/tree/fold"
)

// longest is a path of the greatest length, whose last part is one byte.
var longest = strings.Repeat("folder/", 142) + "deep/a"

var badPaths = map[string][]string{
	"empty":            {"", "/", "a/", "a//b", ".", "./a", "a/./b", " ", "a/ /b"},
	"climbs out":       {"..", "../a", "a/..", "a/../../b", "a/../b", "...", ".. ", ".. /a", "a/. ./b"},
	"absolute":         {"/a", "//host/share", "C:", "C:/a", "c:a"},
	"backslash":        {`\`, `a\b`, `..\a`, `C:\a`, `\\host\share`, `a\.git\config`},
	"control":          {"a\x00", "a\x00/../b", "a\nb", "a\rb", "\x1b[2J", "a\x7f", "a\u009b"},
	"not UTF-8":        {"\xff", "\xc0\xae\xc0\xae/a", "a\xc0\xafb"},
	"too long":         {strings.Repeat("a", 256), strings.Repeat("é", 128), longest + "a"},
	"git":              {".git", ".git/config", "a/.git", "a/b/.git/hooks/pre-commit", ".GIT/config", "a/.gIt/b"},
	"git on Windows":   {".git./config", ".git /config", ".git . ./a", "git~1/config", "a/GIT~2/b", ".git::$INDEX_ALLOCATION/a", ".git:stream", ".git .:a"},
	"git on HFS+":      {".g\u200cit/config", "\ufeff.git/config", ".git\u200d/a", "a/.\u202aGI\u206fT/b"},
	"other systems":    {".hg/hgrc", "a/.SVN/b", ".bzr/a", ".jj/a", ".pijul/a", ".sl/a", ".\u017fvn/a"},
	"their short name": {"HG~1/hgrc", "a/svn~1/b", "JJ~1/a", "PIJUL~1/a"},
}

var goodPaths = []string{
	"a", "a/b/c.txt", ".gitignore", ".gitattributes", ".github/workflows/ci.yml", "git", "git/config", "a.git/b", ".git.txt", ".hgignore",
	"..a", "a..", "a..b", " a", "notes~", "legit~1", "at 12:30.txt", "-rf", "世界/é.md", "e\u0301", strings.Repeat("a", 255), longest,
}

func TestBadPathsAreRefused(t *testing.T) {
	for why, names := range badPaths {
		for _, name := range names {
			err := CheckPath(name)
			if !errors.Is(err, ErrUnsafePath) {
				t.Errorf("%s: %.40q gives %v", why, name, err)
			} else if text := err.Error(); len(text) > 1000 || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
				t.Errorf("%s: the message is not fit for a terminal: %q", why, text)
			}
		}
	}
}

func TestOrdinaryPathsAreAccepted(t *testing.T) {
	for _, name := range goodPaths {
		if err := CheckPath(name); err != nil {
			t.Error(err)
		}
	}
}

// wantSafe says what a safe path is without the help of CheckPath.
func wantSafe(t *testing.T, name string) {
	t.Helper()
	const root = "/shared/"
	if path.Join(root, name) != root+name || !utf8.ValidString(name) || strings.ContainsAny(name, "\\\x00\n\x1b") || filepath.IsAbs(name) {
		t.Fatalf("%q was accepted", name)
	}
	for part := range strings.SplitSeq(name, "/") {
		if onWindows := strings.TrimRight(part, ". "); onWindows == "" || strings.EqualFold(onWindows, ".git") || strings.EqualFold(onWindows, "git~1") {
			t.Fatalf("%q was accepted", name)
		}
	}
}

// Peers would refuse a conflict's new name if it were not safe, and so never agree.
func FuzzPath(f *testing.F) {
	for _, names := range badPaths {
		for _, name := range names {
			f.Add(name, "ben", uint16(0))
		}
	}
	for _, name := range goodPaths {
		for _, person := range []string{"", "ben", "/../../.git/", `\..\`, "\x00\xff", strings.Repeat("世", 100)} {
			f.Add(name, person, uint16(len(person)))
		}
	}
	f.Fuzz(func(t *testing.T, name, person string, n uint16) {
		if CheckPath(name) != nil {
			return
		}
		wantSafe(t, name)
		other := ConflictName(name, person, int(n)+1)
		if err := CheckPath(other); err != nil {
			t.Fatalf("a conflict gets a name of %d bytes: %v", len(other), err)
		}
		if next := ConflictName(name, person, int(n)+2); fold.Path(next) == fold.Path(other) {
			t.Fatalf("two tries both give %q", other)
		}
	})
}

func TestConflictName(t *testing.T) {
	for _, c := range []struct {
		name, person string
		n            int
		want         string
	}{
		{"notes.txt", "ben", 1, "notes (ben).txt"},
		{"a.b/notes.txt", "ben", 2, "a.b/notes (ben 2).txt"},
		{"Makefile", "", 1, "Makefile (copy)"},
		{".profile", "ben", 1, ".profile (ben)"},
		{"a.txt", "../b", 1, "a (.._b).txt"},
		{longest, "ben", 1, strings.Repeat("folder/", 141) + "a (ben)"},
	} {
		if got := ConflictName(c.name, c.person, c.n); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestFoldJoinsCaseAndNormalForm(t *testing.T) {
	for _, pair := range [][2]string{{"README", "readme"}, {"\u00c9.txt", "e\u0301.TXT"}, {"\u212a", "k"}} {
		if fold.Path(pair[0]) != fold.Path(pair[1]) {
			t.Errorf("%q are told apart", pair)
		}
	}
	if fold.Path("é") == fold.Path("e") {
		t.Error("an accent is dropped")
	}
}

func TestWithinAndParents(t *testing.T) {
	if !Within("a/b", "a") || !Within("a", "a") || !Within("a", "") || Within("ab", "a") || Within("a", "a/b") {
		t.Error("Within should go by whole parts")
	}
	if got := slices.Collect(Parents("a/b/c")); !slices.Equal(got, []string{"a/b", "a"}) {
		t.Errorf("the parents are %q", got)
	}
}
