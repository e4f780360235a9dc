//go:build unix

package ptytest

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// A Program is the part of testing.TB that this package needs, for a command
// that is not a test. After a failure it keeps its folders, and exits with 1.
type Program struct {
	testing.TB
	name, root string
	cleanups   []func()
	failed     bool
}

// NewProgram returns a Program that runs the quire at a path, or if that is "" one that it builds.
func NewProgram(name, binary string) *Program {
	p := &Program{name: name}
	var err error
	p.root, err = os.MkdirTemp("", "quire-"+name+"-")
	if err != nil {
		p.Fatal(err)
	}
	if binary == "" {
		err = build(filepath.Join(p.root, "quire"))
	} else {
		binary, err = filepath.Abs(binary)
		err = cmp.Or(err, os.Setenv(binaryVariable, binary))
	}
	if err != nil {
		p.Fatalf("cannot build quire: %v", err)
	}
	return p
}

// Helper does nothing.
func (p *Program) Helper() {}

// Cleanup has Close call f.
func (p *Program) Cleanup(f func()) { p.cleanups = append(p.cleanups, f) }

// Logf prints a line.
func (p *Program) Logf(format string, args ...any) {
	fmt.Fprintln(os.Stderr, p.name+":", fmt.Sprintf(format, args...))
}

// Errorf prints a failure.
func (p *Program) Errorf(format string, args ...any) {
	p.failed = true
	p.Logf(format, args...)
}

// Fatalf prints a failure, and ends the program.
func (p *Program) Fatalf(format string, args ...any) {
	p.Errorf(format, args...)
	p.Close()
}

// Fatal is Fatalf with no format.
func (p *Program) Fatal(args ...any) { p.Fatalf("%s", fmt.Sprint(args...)) }

// TempDir returns a new folder.
func (p *Program) TempDir() string {
	dir, err := os.MkdirTemp(p.root, "")
	if err != nil {
		p.Fatal(err)
	}
	return dir
}

// Close ends every process that the program started.
func (p *Program) Close() {
	cleanups := p.cleanups
	p.cleanups = nil // one of them may fail, and come here again
	for _, f := range slices.Backward(cleanups) {
		f()
	}
	if p.failed {
		p.Logf("its files are in %s", p.root)
		os.Exit(1)
	}
	os.RemoveAll(p.root)
}
