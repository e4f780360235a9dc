package folder

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/app/bounded"
	"quire/internal/text/search"
)

func makeTree(t *testing.T, files map[string]string) string {
	root := t.TempDir()
	for name, text := range files {
		full := filepath.Join(root, name)
		_ = os.MkdirAll(filepath.Dir(full), 0o700) // the write fails if this does
		if err := os.WriteFile(full, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func TestGitignore(t *testing.T) {
	files := map[string]string{
		".gitignore":      "# note\r\n*.log\r\n/top\nbuild/\ndoc/out\n?.o\nc++\nsub/**/gen\n[!a]x\n[\n",
		"sub/.gitignore":  "!keep.log\n",
		"only/.gitignore": "*\n!*/\n!*.go\n",
	}
	kept := strings.Fields("ab.o ax only/d/a.go sub/build sub/doc/out sub/keep.log sub/top")
	for _, name := range append(strings.Fields(".git/HEAD a.log keep.log top build/a doc/out a.o c++ bx sub/b.log sub/gen sub/a/b/gen only/d/a.txt"), kept...) {
		files[name] = ""
	}
	root := makeTree(t, files)
	for dir, want := range map[string][]string{"": kept, "sub": {"build", "doc/out", "keep.log", "top"}} {
		var got []string
		files, _ := Files(t.Context(), filepath.Join(root, dir))
		for _, name := range files {
			if filepath.Base(name) != ".gitignore" {
				got = append(got, filepath.ToSlash(name))
			}
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("in %q: got %q, want %q", dir, got, want)
		}
	}
}

func TestSearchGivesEachLineOnce(t *testing.T) {
	root := makeTree(t, map[string]string{".gitignore": "skip", "skip": "pin", "binary": "pin\x00", "a": "no\r\n é Pin pin\r\npin"})
	pattern, _ := search.Compile(search.Query{Text: "pin"})
	want := []search.Hit{{Path: "a", Line: 2, Column: 4, Text: "é Pin pin"}, {Path: "a", Line: 3, Column: 1, Text: "pin"}}
	if got, _, err := Search(t.Context(), root, pattern); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAColumnIsTheEditors(t *testing.T) {
	root := makeTree(t, map[string]string{"a": "\ufeffa pin\ne\u0301 pin"})
	pattern, _ := search.Compile(search.Query{Text: "pin"})
	want := []search.Hit{{Path: "a", Line: 1, Column: 3, Text: "a pin"}, {Path: "a", Line: 2, Column: 3, Text: "e\u0301 pin"}}
	if got, _, err := Search(t.Context(), root, pattern); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSearchReadsFilesAsTheEditorDoes(t *testing.T) {
	filling := strings.Repeat("a line\n", 5<<20)
	root := makeTree(t, map[string]string{
		"a": "la cr\xe8me\n", "b": "\xff\xfe\n\x00c\x00r\x00\xe8\x00m\x00e\x00", "binary": "\x00\x01crème",
		"huge": filling + "é crème", "large": filling[:21<<20] + "crème",
	})
	pattern, _ := search.Compile(search.Query{Text: "crème"})
	want := []search.Hit{
		{Path: "a", Line: 1, Column: 4, Text: "la crème"}, {Path: "b", Line: 2, Column: 1, Text: "crème"},
		{Path: "huge", Line: 5<<20 + 1, Column: 3, Text: "é crème"}, {Path: "large", Line: 3<<20 + 1, Column: 1, Text: "crème"},
	}
	if got, skipped, err := Search(t.Context(), root, pattern); err != nil || !slices.Equal(got, want) || skipped != (search.Skipped{Binary: 1}) {
		t.Errorf("got %v, %+v, %v; want %v", got, skipped, err, want)
	}
}

func TestSearchSaysThatItStoppedAtItsLimit(t *testing.T) {
	pattern, _ := search.Compile(search.Query{Text: "pin"})
	for _, lines := range []int{maxHits, maxHits + 1} {
		got, skipped, _ := Search(t.Context(), makeTree(t, map[string]string{"a": strings.Repeat("pin\n", lines)}), pattern)
		if len(got) != maxHits || skipped.Rest != (lines > maxHits) {
			t.Errorf("of %d lines, got %d, %+v", lines, len(got), skipped)
		}
	}
}

type noGit struct{}

func (noGit) Head() (string, bool)           { return "", false }
func (noGit) Rebasing() bool                 { return false }
func (noGit) Stashes() int                   { return 0 }
func (noGit) Excludes() ([]RuleFile, string) { return nil, "" }
func (noGit) Tracks(string) bool             { return false }

func TestManyDoubleStarsAreNotTriedInTurn(t *testing.T) {
	rules := NewRules(noGit{}, func(name string) []byte {
		return map[string][]byte{".gitignore": []byte(strings.Repeat("**/a/", 40) + "end")}[name]
	})
	if deep := strings.Repeat("a/", 100); !rules.GitIgnores(deep+"end", false) || rules.GitIgnores(deep+"b", false) {
		t.Error("only the path that ends in end should match")
	}
}

func TestAnIgnoreFileThatCannotBeUsedIsNamed(t *testing.T) {
	root := t.TempDir()
	if err := errors.Join(os.Mkdir(filepath.Join(root, ".gitignore"), 0o700), os.WriteFile(filepath.Join(root, "a"), nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	if files, err := Files(t.Context(), root); !slices.Equal(files, []string{"a"}) || !errors.Is(err, bounded.ErrNotRegular) {
		t.Errorf("got %q, %v", files, err)
	}
}

func TestSearchFindsWhatSpansALineEndOfEitherKind(t *testing.T) {
	root := makeTree(t, map[string]string{"a": "one\r\ntwo", "b": "one\ntwo", "c": "one two"})
	pattern, _ := search.Compile(search.Query{Text: `one\ntwo`, Regexp: true})
	if got, _, err := Search(t.Context(), root, pattern); err != nil || len(got) != 2 {
		t.Errorf("got %v, %v", got, err)
	}
}

// BenchmarkSearchBesideRipgrep searches Go's own source, by turns with rg.
func BenchmarkSearchBesideRipgrep(b *testing.B) {
	goRoot, err := exec.Command("go", "env", "GOROOT").Output()
	if _, lookErr := exec.LookPath("rg"); err != nil || lookErr != nil {
		b.Skip("this needs go and rg")
	}
	root := filepath.Join(strings.TrimSpace(string(goRoot)), "src")
	for name, query := range map[string]search.Query{
		"word": {Text: "ErrShortBuffer"}, "anycase": {Text: "deadline exceeded"}, "regexp": {Text: `func \(\w+ \*Reader\) Read\w+`, Regexp: true},
	} {
		b.Run(name, func(b *testing.B) {
			pattern, _ := search.Compile(query)
			flags := map[bool]string{true: "-Sn", false: "-SnF"}[query.Regexp]
			var ours, theirs time.Duration
			for b.Loop() {
				start := time.Now()
				hits, _, _ := Search(b.Context(), root, pattern)
				between := time.Now()
				out, err := exec.Command("rg", "--no-config", flags, query.Text, root).Output()
				ours, theirs = ours+between.Sub(start), theirs+time.Since(between)
				if lines := bytes.Count(out, []byte("\n")); err != nil || lines != len(hits) {
					b.Fatalf("%d lines; rg has %d (%v)", len(hits), lines, err)
				}
			}
			b.ReportMetric(float64(ours.Milliseconds())/float64(b.N), "quire-ms")
			b.ReportMetric(float64(ours)/float64(theirs), "x-rg")
		})
	}
}
