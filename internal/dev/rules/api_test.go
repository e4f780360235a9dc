package rules

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the listing of exported names again")

// exportedIn lists what a file lets other modules use, a name to a line.
func exportedIn(file *ast.File) (names []string) {
	for _, decl := range file.Decls {
		switch d := decl.(type) {
		case *ast.FuncDecl:
			owner := ""
			if d.Recv != nil {
				owner = types.ExprString(d.Recv.List[0].Type) + "."
			}
			if d.Name.IsExported() && (owner == "" || ast.IsExported(strings.TrimPrefix(owner, "*"))) {
				names = append(names, "func "+owner+d.Name.Name+signature(d.Type))
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				names = append(names, exportedBy(d.Tok, spec)...)
			}
		}
	}
	return names
}

func exportedBy(kind token.Token, spec ast.Spec) (names []string) {
	switch s := spec.(type) {
	case *ast.ValueSpec:
		for _, name := range s.Names {
			if name.IsExported() {
				names = append(names, fmt.Sprint(kind, " ", name.Name))
			}
		}
	case *ast.TypeSpec:
		fields, isStruct := s.Type.(*ast.StructType)
		switch {
		case !s.Name.IsExported():
		case !isStruct:
			names = append(names, fmt.Sprint("type ", s.Name.Name, " ", types.ExprString(s.Type)))
		default:
			names = append(names, fmt.Sprint("type ", s.Name.Name, " struct"))
			for _, field := range fields.Fields.List {
				own := field.Names
				if embedded, ok := field.Type.(*ast.Ident); ok && own == nil {
					own = []*ast.Ident{embedded}
				}
				for _, name := range own {
					if name.IsExported() {
						names = append(names, fmt.Sprint("field ", s.Name.Name, ".", name.Name, " ", types.ExprString(field.Type)))
					}
				}
			}
		}
	}
	return names
}

// signature leaves out the parameters' names, which no caller depends on.
func signature(f *ast.FuncType) string {
	list := func(fields *ast.FieldList) string {
		var each []string
		for i := 0; fields != nil && i < len(fields.List); i++ {
			each = append(each, slices.Repeat([]string{types.ExprString(fields.List[i].Type)}, max(1, len(fields.List[i].Names)))...)
		}
		return "(" + strings.Join(each, ", ") + ")"
	}
	return list(f.Params) + " " + list(f.Results)
}

func TestExportedNamesAreTheListedOnes(t *testing.T) {
	var have []string
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || slices.Contains([]string{"internal", "cmd", "testdata", "dist"}, entry.Name())):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.SkipObjectResolution)
		if err == nil {
			for _, exported := range exportedIn(file) {
				have = append(have, path.Dir(name)+": "+exported)
			}
		}
		return err
	})
	slices.Sort(have)
	const listing = root + "/testdata/api.txt"
	if err == nil && *update {
		err = os.WriteFile(listing, []byte(strings.Join(slices.Compact(slices.Clone(have)), "\n")+"\n"), 0o644)
	}
	data, readErr := os.ReadFile(listing)
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	listed := strings.Split(strings.TrimSpace(string(data)), "\n")
	for _, name := range listed {
		if !slices.Contains(have, name) {
			t.Errorf("this is promised to every program, and has gone or changed: %s", name)
		}
	}
	for _, name := range have {
		if !slices.Contains(listed, name) {
			t.Errorf("this would be promised for good; unexport it, or run go test ./internal/dev/rules -update: %s", name)
		}
	}
}
