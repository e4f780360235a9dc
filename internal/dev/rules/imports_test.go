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

// A rule binds a folder and those below it. They may import each other, but for
// what has a rule of its own, and of our other packages only those in uses.
type rule struct {
	folder string
	uses   []string
	pure   bool // no clock, disk, network or randomness
}

// ruleFor returns the innermost rule that binds a folder.
func ruleFor(folder string) (rule, bool) {
	for _, r := range []rule{
		{"piece", nil, true},
		{"layout", []string{"piece"}, true},
		{"undo", []string{"piece"}, true},
		{"collab/wire", nil, false},
		{"collab/client", []string{"collab/wire", "internal/protocol/session", "internal/protocol/frame", "internal/app/guard"}, false},
		{"collab", []string{"undo", "piece"}, true},
		{"server", []string{"collab/wire", "internal/protocol/seal", "internal/protocol/relay", "internal/protocol/frame", "internal/app/guard"}, false},
		// These keep the relay and the client from reaching the text by a longer road.
		{"internal/app/guard", nil, true},
		{"internal/protocol/seal", []string{"collab/wire"}, false},
		{"internal/protocol/frame", []string{"collab/wire", "internal/protocol/seal"}, false},
		{"internal/protocol/relay", []string{"collab/wire", "internal/protocol/seal", "internal/protocol/frame"}, false},
		{"internal/protocol/session", []string{"collab/wire", "internal/protocol/seal", "internal/protocol/frame"}, false},
		{"ui/internal/input", nil, true},
		{"ui/internal/screen", []string{"layout"}, true},
		{"ui/internal/widget", []string{"layout", "ui/internal/input", "ui/internal/screen"}, true},
	} {
		if within(folder, r.folder) {
			return r, true
		}
	}
	return rule{}, false
}

func within(name string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(f string) bool { return name == f || strings.HasPrefix(name, f+"/") })
}

// mayImport reports whether code in folder, other than tests, may import a package.
func mayImport(folder, imported string) bool {
	r, bound := ruleFor(folder)
	ours, isOurs := strings.CutPrefix(imported, "quire/")
	switch {
	case within(imported, "github.com/gdamore/tcell"):
		return folder == "ui/internal/term"
	case imported == "C", isOurs && within(ours, "internal/dev/ptytest") && !within(folder, "internal/dev/screenshot", "internal/dev/workday"):
		return false
	case isOurs && bound:
		other, _ := ruleFor(ours)
		return other.folder == r.folder || slices.Contains(r.uses, other.folder)
	case isOurs:
		return !within(ours, "ui") || within(folder, "ui", "cmd", "internal/dev/bench")
	}
	return !r.pure || !within(imported, "os", "net", "syscall", "io/ioutil", "log", "math/rand", "crypto/rand", "golang.org/x/sys")
}

// faults returns what a file of this folder does against the rules.
func faults(folder string, file *ast.File) (found []string) {
	clock := ""
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, "\"`")
		if !mayImport(folder, imported) {
			found = append(found, "imports "+imported)
		}
		if r, _ := ruleFor(folder); r.pure && imported == "time" {
			if clock = "time"; spec.Name != nil {
				clock = spec.Name.Name
			}
		}
	}
	reads := []string{"Now", "Since", "Until", "Sleep", "After", "AfterFunc", "Tick", "NewTimer", "NewTicker"}
	for node := range ast.Preorder(file) {
		if use, ok := node.(*ast.SelectorExpr); ok && slices.Contains(reads, use.Sel.Name) {
			if name, ok := use.X.(*ast.Ident); ok && name.Name == clock {
				found = append(found, "uses time."+use.Sel.Name)
			}
		}
	}
	return found
}

func TestImports(t *testing.T) {
	source, files := os.DirFS(root), 0
	err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || name != "." && entry.Name()[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		files++
		for _, fault := range faults(path.Dir(name), file) {
			t.Errorf("%s %s, against the design", name, fault)
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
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
		{"collab", `import "quire/collab/wire"`, 1},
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
