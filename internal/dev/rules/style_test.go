package rules

import (
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"strings"
	"testing"
)

const (
	maxMethods = 50
	maxLines   = 70
)

func TestNoTypeHasTooManyMethods(t *testing.T) {
	methods := map[string]map[string]bool{} // a set, since each system may declare the same one
	for name, file := range sources(t, token.NewFileSet()) {
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Recv != nil {
				owner := path.Dir(name) + "." + strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*")
				if methods[owner] == nil {
					methods[owner] = map[string]bool{}
				}
				methods[owner][f.Name.Name] = true
			}
		}
	}
	for owner, names := range methods {
		if len(names) > maxMethods {
			t.Errorf("%s has %d methods; split it", owner, len(names))
		}
	}
}

func TestNoFunctionIsTooLong(t *testing.T) {
	positions := token.NewFileSet()
	for name, file := range sources(t, positions) {
		for _, decl := range file.Decls {
			f, ok := decl.(*ast.FuncDecl)
			if lines := positions.Position(decl.End()).Line - positions.Position(decl.Pos()).Line + 1; ok && lines > maxLines {
				t.Errorf("%s: %s has %d lines; split it", name, f.Name.Name, lines)
			}
		}
	}
}

// A statement before the semicolon of an if or a switch is easy to miss, unless
// it only declares what the condition uses.
func TestNoStatementHidesInACondition(t *testing.T) {
	positions := token.NewFileSet()
	for _, file := range sources(t, positions) {
		for node := range ast.Preorder(file) {
			var first ast.Stmt
			switch n := node.(type) {
			case *ast.IfStmt:
				first = n.Init
			case *ast.SwitchStmt:
				first = n.Init
			case *ast.TypeSwitchStmt:
				first = n.Init
			}
			if declares, ok := first.(*ast.AssignStmt); first != nil && (!ok || declares.Tok != token.DEFINE) {
				t.Errorf("%s: give this statement a line of its own", positions.Position(first.Pos()))
			}
		}
	}
}
