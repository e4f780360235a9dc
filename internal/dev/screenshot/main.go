//go:build unix

// Picture runs the real editor in pseudo-terminals, and draws its screens as
// SVG. Run at the module's root, it writes docs/together.svg; with -all DIR it
// writes each of the main screens there instead.
package main

import (
	"flag"
	"os"
	"path/filepath"

	"quire/internal/dev/ptytest"
)

func main() {
	all := flag.String("all", "", "write each of the main screens into this `folder`")
	flag.Parse()
	s := &studio{ptytest.NewProgram("picture", "")}
	defer s.Close()
	if *all == "" {
		s.write(filepath.Join("docs", "together.svg"), s.together()...)
		return
	}
	for _, c := range scenes() {
		s.write(filepath.Join(*all, c.name+".svg"), s.shoot(c)...)
	}
}

// A studio takes the pictures.
type studio struct{ *ptytest.Program }

func (s *studio) write(path string, windows ...window) {
	if err := os.WriteFile(path, []byte(svg(windows)), 0o644); err != nil {
		s.Fatal(err)
	}
}
