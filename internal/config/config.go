// Package config gathers the user's settings. None is needed: each has a
// default, which the settings file overrides, and the environment that.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// Settings is all that a user can set.
type Settings struct {
	Name      string `toml:"name"`       // shown to peers, and kept in the history
	Relay     string `toml:"relay"`      // the standing relay's URL
	Token     string `toml:"token"`      // for creating documents on it
	HistoryMB int64  `toml:"history_mb"` // how much saved history to keep
	Editor

	// Problem is the first mistake in the settings file, with its line.
	Problem string `toml:"-"`
	source  string
}

// Editor is the settings of the editor itself. It holds no secret, so a
// recording may.
type Editor struct {
	Theme       string `toml:"theme"`
	LineNumbers bool   `toml:"line_numbers"`
	Wrap        bool   `toml:"wrap"`
	Whitespace  bool   `toml:"whitespace"`
	ScrollBar   bool   `toml:"scroll_bar"`
	Highlight   bool   `toml:"highlight"`
	AutoIndent  bool   `toml:"auto_indent"`
	Mouse       bool   `toml:"mouse"`
	TabWidth    int    `toml:"tab_width"`

	Keys map[string]string `toml:"keys" json:",omitempty"` // a command's name for each key; "" frees the key
}

// Themes lists the values of Theme.
func Themes() []string { return []string{"terminal", "dark", "light"} }

// Defaults returns the editor's settings when nothing is set.
func Defaults() Editor {
	return Editor{Theme: "terminal", LineNumbers: true, Wrap: true, ScrollBar: true, Highlight: true, AutoIndent: true, Mouse: true, TabWidth: 4}
}

// Path returns where the settings file is, or would be.
func Path() string {
	dir := os.Getenv("XDG_CONFIG_HOME")
	if !filepath.IsAbs(dir) {
		home, _ := os.UserHomeDir() // without one, there is no file to find
		dir = filepath.Join(home, ".config")
	}
	return filepath.Join(dir, "quire", "config.toml")
}

// Load returns the settings in force. A mistake costs at most the file.
func Load() Settings {
	source, err := os.ReadFile(Path())
	s := parse(string(source))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.Problem = err.Error()
	}
	if s.Name = cmp.Or(os.Getenv("QUIRE_NAME"), s.Name); s.Name == "" {
		s.Name = loginName()
	}
	s.Relay, s.Token = cmp.Or(os.Getenv("QUIRE_RELAY"), s.Relay), cmp.Or(os.Getenv("QUIRE_TOKEN"), s.Token)
	return s
}

func parse(source string) Settings {
	defaults := Settings{HistoryMB: 1024, Editor: Defaults(), source: source}
	if source == "" {
		return defaults
	}
	s := defaults
	meta, err := toml.Decode(source, &s)
	if bad, ok := errors.AsType[toml.ParseError](err); ok {
		// Its own message may quote the line, which may be the token.
		defaults.Problem = fmt.Sprintf("config.toml, line %d: this is not valid TOML, so the file is left out.", bad.Position.Line)
		return defaults
	} else if err != nil {
		defaults.Problem = "config.toml, " + strings.TrimPrefix(err.Error(), "toml: ")
		return defaults
	}
	if unknown := meta.Undecoded(); len(unknown) > 0 {
		name := unknown[0][len(unknown[0])-1]
		s.Mistake(name, "there is no setting "+name)
	}
	if !slices.Contains(Themes(), s.Theme) {
		s.Theme = defaults.Theme
		s.Mistake("theme", "theme must be one of "+strings.Join(Themes(), ", "))
	}
	if s.TabWidth < 1 || s.TabWidth > 16 {
		s.TabWidth = defaults.TabWidth
		s.Mistake("tab_width", "tab_width must be from 1 to 16")
	}
	if s.HistoryMB < 1 || s.HistoryMB > 1<<30 {
		s.HistoryMB = defaults.HistoryMB
		s.Mistake("history_mb", "history_mb must be at least 1")
	}
	return s
}

// Mistake notes what is wrong with the line that sets a key, if nothing else is yet.
func (s *Settings) Mistake(key, words string) {
	line := 1 + slices.IndexFunc(strings.Split(s.source, "\n"), func(line string) bool {
		name, _, _ := strings.Cut(line, " =")
		name = strings.Trim(name, " \t\r\"'[]\ufeff")
		return name == key || strings.HasPrefix(name, key+"=") || strings.HasPrefix(name, key+`"=`) || strings.HasPrefix(name, key+" ")
	})
	s.Problem = cmp.Or(s.Problem, fmt.Sprintf("config.toml, line %d: %s.", line, words))
}
