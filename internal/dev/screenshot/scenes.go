//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"time"

	"quire/internal/dev/ptytest"
)

// A scene is one of the main screens. Its steps are keys, or text after a colon.
type scene struct {
	name, file, steps string
	env               []string
}

func scenes() []scene {
	return []scene{
		{name: "code", steps: "Down,Down,Down,End,: // for Cos,Down,Down,Down,Down,Down,Ctrl+Shift+Left"},
		{name: "markdown", file: "notes.md"},
		{name: "prose", file: "notes.quire"},
		{name: "find", steps: "Ctrl+F,:depth"},
		{name: "palette", steps: "Ctrl+P,:line"},
		{name: "help", steps: "F1"},
		{name: "menu", file: "notes.quire", steps: "Ctrl+T"},
		{name: "panes", file: "tide.go notes.md", steps: "Alt+V,Alt+S"},
		{name: "history", steps: "End,: Ask it first.,F7,Left"},
		{name: "dark", steps: "Ctrl+P,:choose a theme,Enter,:dark,Enter,Ctrl+G,:9,Enter,Shift+Down,Shift+Down"},
		{name: "light", steps: "Ctrl+P,:choose a theme,Enter,:light,Enter,Ctrl+F,:depth"},
		{name: "few-colours", env: []string{"TERM=xterm"}, steps: "Ctrl+F,:depth"},
		{name: "no-colour", env: []string{"NO_COLOR=1"}, steps: "Ctrl+F,:depth"},
		{name: "no-wrap", file: "notes.md", steps: "Alt+Z"},
		{name: "white-space", steps: "Ctrl+P,:visible white,Enter"},
	}
}

func (s *studio) user(name string, width, height int) *ptytest.User {
	u := ptytest.NewUser(s, name)
	u.Width, u.Height, u.Env = width, height, append(u.Env, "COLORTERM=truecolor")
	return u
}

func (s *studio) sample(u *ptytest.User, name string) {
	text, err := os.ReadFile(filepath.Join("testdata", "screens", name))
	if err != nil {
		s.Fatalf("%v; run this at the module's root", err)
	}
	u.WriteFile(strings.TrimSuffix(name, ".txt"), string(text))
}

func (s *studio) run(u *ptytest.User, args ...string) string {
	r := u.Run(args...)
	if r.Code != 0 {
		s.Fatal(r.Stderr)
	}
	return strings.TrimSpace(r.Stdout)
}

func (s *studio) start(u *ptytest.User, args ...string) *ptytest.Term {
	term := u.Start(args...)
	term.WaitFor("saved")
	return term
}

func act(term *ptytest.Term, steps string) {
	for _, step := range strings.FieldsFunc(steps, func(r rune) bool { return r == ',' }) {
		if text, typed := strings.CutPrefix(step, ":"); typed {
			term.Type(text)
		} else {
			term.Press(step)
		}
	}
}

// waitUntilQuiet waits until the terminal has been quiet for long enough to have its colours.
func waitUntilQuiet(term *ptytest.Term) {
	for seen := -1; seen != len(term.Output()); time.Sleep(400 * time.Millisecond) {
		seen = len(term.Output())
	}
}

// shoot shows a scene on a dark terminal and on a light one.
func (s *studio) shoot(c scene) []window {
	u := s.user("you", 80, 20)
	if c.env != nil {
		u.Env = append(append(u.Env, "COLORTERM="), c.env...)
	}
	s.sample(u, "tide.go.txt")
	s.sample(u, "notes.md")
	switch c.file {
	case "":
		c.file = "tide.go"
	case "notes.quire":
		s.run(u, "convert", "notes.md", c.file)
	}
	term := s.start(u, strings.Fields(c.file)...)
	act(term, c.steps)
	waitUntilQuiet(term)
	return []window{{c.name, term, u.Width, u.Height, dark()}, {c.name, term, u.Width, u.Height, light()}}
}

// together has two people edit one file, over a relay on loopback.
func (s *studio) together() []window {
	const width, height = 62, 23
	you, peer := s.user("you", width, height), s.user("peer", width, height)
	s.sample(you, "tide.go.txt")
	a := s.start(you, "share", "tide.go")
	a.WaitFor("quire join")
	b := s.start(peer, "join", s.run(you, "link", "tide.go"))
	a.WaitFor("peer")
	act(a, "Ctrl+G,:17,Enter,End,Left,: on the flood")
	b.WaitFor("on the flood")
	act(b, "Ctrl+G,:10,Enter,End,Left"+strings.Repeat(",Shift+Left", len("2 * math.Pi * t / period")))
	act(b, "Alt+Q,:Is noon always high water?,Enter")
	a.WaitFor("1 thread")
	for _, term := range []*ptytest.Term{b, a} {
		waitUntilQuiet(term)
		term.WaitFor("synced")
		term.WaitFor("saved")
	}
	return []window{{"quire share tide.go", a, width, height, dark()}, {"quire join LINK", b, width, height, light()}}
}
