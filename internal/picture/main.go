//go:build unix

// Picture runs the real editor in pseudo-terminals, and draws its screens as
// SVG. Run at the module's root, it writes docs/together.svg; with -all DIR it
// writes each of the main screens there instead.
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

func main() {
	all := flag.String("all", "", "write each of the main screens into this `folder`")
	flag.Parse()
	s := &studio{}
	defer s.close()
	s.binary = filepath.Join(s.TempDir(), "quire")
	if out, err := exec.Command("go", "build", "-o", s.binary, "quire/cmd/quire").CombinedOutput(); err != nil {
		s.Fatalf("cannot build quire: %v\n%s", err, out)
	}
	if *all == "" {
		s.write(filepath.Join("docs", "together.svg"), s.together()...)
		return
	}
	for _, c := range scenes() {
		s.write(filepath.Join(*all, c.name+".svg"), s.shoot(c)...)
	}
}

// A studio is the part of testing.TB that package ptytest needs, outside a test.
type studio struct {
	testing.TB
	binary   string
	cleanups []func()
}

func (s *studio) Helper()           {}
func (s *studio) Cleanup(f func())  { s.cleanups = append(s.cleanups, f) }
func (s *studio) Fatal(args ...any) { s.Fatalf("%s", fmt.Sprint(args...)) }

func (s *studio) Fatalf(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "picture: "+format+"\n", args...)
	s.close()
	os.Exit(1)
}

func (s *studio) TempDir() string {
	dir, err := os.MkdirTemp("", "quire-picture-")
	if err != nil {
		s.Fatal(err)
	}
	s.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func (s *studio) close() {
	for _, f := range slices.Backward(s.cleanups) {
		f()
	}
}

func (s *studio) write(path string, windows ...window) {
	if err := os.WriteFile(path, []byte(svg(windows)), 0o644); err != nil {
		s.Fatal(err)
	}
}
