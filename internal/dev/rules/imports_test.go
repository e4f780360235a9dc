// Package rules tests that the source keeps to the design: which folders there
// are, and what each package may import. It reads the files of every system.
package rules

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

func within(name string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(f string) bool { return name == f || strings.HasPrefix(name, f+"/") })
}

// mayImport reports whether code in a folder, other than tests, may import a package.
func mayImport(folder, imported string) bool {
	r, bound := ruleFor(folder)
	ours, isOurs := strings.CutPrefix(imported, "quire/")
	first, _, _ := strings.Cut(imported, "/")
	switch other, _ := ruleFor(ours); {
	case !bound || imported == "C":
		return false
	case within(imported, "github.com/gdamore/tcell"):
		return folder == "ui/internal/term"
	case isOurs && within(ours, "internal/dev", "ui/internal/testing"):
		return within(folder, "internal/dev", "ui/internal/testing")
	case isOurs && path.Dir(ours) == "ui/internal/feature" && other == r:
		return folder == r.folder // only the list knows a feature
	case isOurs:
		return other == r || within(ours, strings.Fields(r.uses)...) && (other.pure || !r.pure)
	case !r.pure || imported == "net/url":
		return true
	case strings.Contains(first, "."):
		return within(imported, pureLibraries()...)
	}
	return !within(imported, "os", "net", "syscall", "io/ioutil", "log", "math/rand", "crypto/rand")
}

// pureLibraries lists the other modules that a pure package may use.
func pureLibraries() []string {
	return []string{
		"github.com/rivo/uniseg", "github.com/cespare/xxhash", "github.com/klauspost/compress", "golang.org/x/text",
		"github.com/yuin/goldmark", "github.com/alecthomas/chroma", "github.com/sahilm/fuzzy", "golang.org/x/image", "golang.org/x/net/html",
	}
}

// impure lists, by package, the functions that read the clock or the disk.
func impure() map[string][]string {
	return map[string][]string{
		"time":          {"Now", "Since", "Until", "Sleep", "After", "AfterFunc", "Tick", "NewTimer", "NewTicker"},
		"context":       {"WithTimeout", "WithTimeoutCause", "WithDeadline", "WithDeadlineCause"},
		"path/filepath": {"Abs", "EvalSymlinks", "Glob", "Walk", "WalkDir"},
	}
}

// faults returns what a file of this folder does against the rules.
func faults(folder string, file *ast.File) (found []string) {
	r, _ := ruleFor(folder)
	packages := map[string]string{} // by the names that the file gives them
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, "\"`")
		if !mayImport(folder, imported) {
			found = append(found, "imports "+imported)
		}
		name := path.Base(imported)
		if spec.Name != nil {
			name = spec.Name.Name
		}
		packages[name] = imported
	}
	for node := range ast.Preorder(file) {
		use, ok := node.(*ast.SelectorExpr)
		if !ok || !r.pure {
			continue
		}
		if name, ok := use.X.(*ast.Ident); ok && slices.Contains(impure()[packages[name.Name]], use.Sel.Name) {
			found = append(found, "uses "+packages[name.Name]+"."+use.Sel.Name)
		}
	}
	return slices.DeleteFunc(found, func(fault string) bool { return exceptions()[folder+" "+fault] != "" })
}

// sources returns the Go files of every system by their paths, but for tests.
func sources(t *testing.T, positions *token.FileSet) map[string]*ast.File {
	files := map[string]*ast.File{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || entry.Name() == "node_modules" || name != "." && entry.Name()[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			files[name], err = parser.ParseFile(positions, path.Join(root, name), nil, parser.SkipObjectResolution)
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("read %d files: %v", len(files), err)
	}
	return files
}

func TestImports(t *testing.T) {
	for name, file := range sources(t, token.NewFileSet()) {
		for _, fault := range faults(path.Dir(name), file) {
			t.Errorf("%s %s, against the design", name, fault)
		}
	}
}

func TestTopLevelFolders(t *testing.T) {
	entries, err := os.ReadDir(root)
	if err != nil {
		t.Fatal(err)
	}
	allowed := []string{"cmd", "ui", "layout", "collab", "undo", "piece", "server", "internal", "testdata", "docs", "dist"}
	for _, entry := range entries {
		if entry.IsDir() && entry.Name()[0] != '.' && !slices.Contains(allowed, entry.Name()) {
			t.Errorf("the design has no top-level folder %s", entry.Name())
		}
	}
}

func TestFaultsAreFound(t *testing.T) {
	for _, c := range []struct {
		folder, code string
		want         int
	}{
		{"piece", `import "quire/layout"`, 1},
		{"layout", `import "quire/piece"`, 0},
		{"undo", `import ("os"; "math/rand/v2")`, 2},
		{"undo", `import clock "time"; var now = clock.Now`, 1},
		{"undo", `import "time"; var when time.Time`, 0},
		{"collab", `import "quire/collab/client"`, 1},
		{"internal/document", `import ("quire/internal/storage/journal"; "go.etcd.io/bbolt")`, 2},
		{"internal/document/filesync", `import "quire/internal/app/config"`, 1},
		{"internal/document", `import "path/filepath"; var _, _ = filepath.Abs(filepath.Base(""))`, 1},
		{"internal/protocol/relay", `import "quire/piece"`, 1},
		{"ui/internal/editor", `import ("quire/ui/internal/feature/find"; "quire/ui/internal/job/runner")`, 2},
		{"ui/internal/feature/files", `import ("quire/ui/internal/feature/find"; "quire/internal/storage/store")`, 2},
		{"internal/unheard", `import "fmt"`, 1},
		{"cmd/quire", `import "quire/internal/dev/ptytest"`, 1},
		{"collab/wire", `import "crypto/rand"`, 0},
		{"collab/client", `import "quire/collab"`, 1},
		{"server/internal/store", `import "quire/undo"`, 1},
		{"server", `import ("quire/server/internal/store"; "quire/internal/protocol/relay")`, 0},
		{"ui", `import "github.com/gdamore/tcell/v2"`, 1},
		{"internal/document", `import "quire/ui"`, 1},
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; "+c.code, 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := faults(c.folder, file); len(got) != c.want {
			t.Errorf("%s in %s: found %q, want %d faults", c.code, c.folder, got, c.want)
		}
	}
}
