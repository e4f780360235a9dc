package feature_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"quire/ui/internal/screen"
)

const screensFolder = "../../../testdata/screens/"

func TestGoldenScreens(t *testing.T) {
	for _, c := range []struct {
		name, file string
		colors     int
		steps      string
	}{
		{"code", "tide.go.txt", 256, "Down,End,: // edited,Ctrl+Shift+Left"},
		{"markdown", "notes.md", 256, "Down"},
		{"prose", "", 256, "Ctrl+T,1,:Harbour notes,Enter,:The channel is ,Ctrl+B,:deep,Ctrl+B,: enough.,Enter,Ctrl+T,-,:Check the wind"},
		{"menu", "", 256, ":Harbour notes,Ctrl+T"},
		{"find", "tide.go.txt", 256, "Ctrl+F,:depth"},
		{"palette", "tide.go.txt", 256, "Ctrl+P,:line"},
		{"help", "tide.go.txt", 256, "F1"},
		{"splits", "tide.go.txt", 256, "Alt+V"},
		{"tabs", "tide.go.txt", 256, "Ctrl+N,Ctrl+PgUp"},
		{"history", "tide.go.txt", 256, "End,: Ask it first.,F7"},
		{"dark", "tide.go.txt", 256, "Ctrl+P,:choose a theme,Enter,:dark,Enter,Down,Shift+Down"},
		{"light", "tide.go.txt", 256, "Ctrl+P,:choose a theme,Enter,:light,Enter,Ctrl+F,:depth"},
		{"16-colours", "tide.go.txt", 16, "Ctrl+F,:depth"},
		{"no-colour", "tide.go.txt", 0, "Ctrl+F,:depth"},
		{"no-wrap", "notes.md", 256, "Alt+Z"},
		{"white-space", "tide.go.txt", 256, "Ctrl+P,:visible white,Enter"},
	} {
		t.Run(c.name, func(t *testing.T) {
			name, text := "notes.quire", ""
			if c.file != "" {
				name, text = strings.TrimSuffix(c.file, ".txt"), readScreenFile(t, c.file)
			}
			b := inColour(t, c.colors, name, text)
			b.act(strings.Split(c.steps, ",")...)
			b.rest()
			got := describeGrid(b.grid)
			if *update {
				if err := os.WriteFile(screensFolder+c.name+".screen", []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if got != readScreenFile(t, c.name+".screen") {
				t.Errorf("the screen has changed; if it should, run go test ./ui/internal/feature -update\n%s", got)
			}
		})
	}
}

func readScreenFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(screensFolder + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n") // as git may check it out
}

// describeGrid gives a screen's text, then a letter for each cell's style, then what the letters mean.
func describeGrid(g *screen.Grid) string {
	var text, looks, legend string
	letters := map[screen.Style]rune{{}: ' '}
	_, height := g.Size()
	for y := range height {
		var words, marks string
		for _, c := range g.Row(y) {
			if letters[c.Style] == 0 {
				letters[c.Style] = 'a' + rune(len(letters)-1)
				legend += fmt.Sprintf("%c: %s\n", letters[c.Style], describeStyle(c.Style))
			}
			words, marks = words+c.Text, marks+string(letters[c.Style])
		}
		text, looks = text+words+"|\n", looks+marks+"|\n"
	}
	x, y, shown := g.Cursor()
	return fmt.Sprintf("%s\n%s\n%scursor: %d, %d, %v\n", text, looks, legend, x, y, shown)
}

func describeStyle(s screen.Style) string {
	colour := func(c screen.Color) string {
		if n, ok := c.Palette(); ok {
			return fmt.Sprint(n)
		} else if r, g, b, ok := c.RGB(); ok {
			return fmt.Sprintf("#%02x%02x%02x", r, g, b)
		}
		return "default"
	}
	words := colour(s.Fg) + " on " + colour(s.Bg)
	for i, name := range strings.Fields("bold dim italic underline strike reverse") {
		if s.Attr&(1<<i) != 0 {
			words += " " + name
		}
	}
	return words
}
