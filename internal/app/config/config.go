// Package config gathers the user's settings. None is needed: each has a
// default, which the settings file overrides, and the environment that.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"quire/internal/app/prefs"
	"quire/internal/language"

	"github.com/BurntSushi/toml"
)

const (
	maxHistoryMB    = 1 << 30
	largestSettings = 64 << 10
)

// Settings is all that a user can set.
type Settings struct {
	Name      string `toml:"name"`       // shown to peers, and kept in the history
	Relay     string `toml:"relay"`      // the relay server's URL
	Token     string `toml:"token"`      // for creating documents on it
	HistoryMB int64  `toml:"history_mb"` // how much saved history to keep; 0 is all
	prefs.Editor

	Servers language.Servers `toml:"servers"`

	// Problem is the first mistake in the settings file, with its line.
	Problem string `toml:"-"`
	source  string
}

// Path returns where the settings file is, or would be: "" with no home folder.
func Path() string {
	dir := os.Getenv("XDG_CONFIG_HOME")
	if !filepath.IsAbs(dir) {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		dir = filepath.Join(home, ".config")
	}
	return filepath.Join(dir, "quire", "config.toml")
}

// Load returns the settings in force. A mistake costs at most the file.
func Load() Settings {
	source, err := readText(Path(), largestSettings)
	s := parse(source)
	if err != nil {
		s = leftOut(fmt.Sprintf("%s is left out: %v.", Path(), err))
	}
	s.Name = cmp.Or(os.Getenv("QUIRE_NAME"), s.Name)
	if s.Name == "" {
		s.Name = loginName()
	}
	s.Relay, s.Token = cmp.Or(os.Getenv("QUIRE_RELAY"), s.Relay), cmp.Or(os.Getenv("QUIRE_TOKEN"), s.Token)
	return s
}

// ServersInForce returns the language servers to use.
func (s *Settings) ServersInForce() language.Servers {
	if os.Getenv("QUIRE_SERVERS") == "off" {
		return nil
	}
	return s.Servers.InForce()
}

// leftOut stands in for a file that cannot be used. It has no cap on history,
// since the default would drop for good what a greater one has kept.
func leftOut(problem string) Settings { return Settings{Editor: prefs.Defaults(), Problem: problem} }

func parse(source string) Settings {
	s := Settings{HistoryMB: 1024, Editor: prefs.Defaults(), source: source}
	if source == "" {
		return s
	}
	if tooDeep(source) {
		return leftOut("config.toml nests keys or tables too deeply, so the file is ignored.")
	}
	meta, err := toml.Decode(source, &s)
	if bad, ok := errors.AsType[toml.ParseError](err); ok {
		// Its own message may quote the line, which may be the token.
		return leftOut(fmt.Sprintf("config.toml, line %d: this is not valid TOML, so the file is ignored.", bad.Position.Line))
	} else if err != nil {
		line, key := 1, "a setting"
		_, _ = fmt.Sscanf(err.Error(), "toml: line %d (last key %q)", &line, &key) // the library has no type for this error
		return leftOut(fmt.Sprintf("config.toml, line %d: %s has the wrong kind of value, so the file is ignored.", line, key))
	}
	if unknown := meta.Undecoded(); len(unknown) > 0 {
		s.mistake("there is no setting "+unknown[0].String(), unknown[0]...)
	}
	if kind := meta.Type("keys"); kind != "" && kind != "Hash" {
		s.mistake("keys must be a table, [keys]", "keys")
	}
	if !slices.Contains(prefs.Themes(), s.Theme) {
		s.Theme = prefs.Defaults().Theme
		s.mistake("theme must be one of "+strings.Join(prefs.Themes(), ", "), "theme")
	}
	if s.TabWidth < 1 || s.TabWidth > 16 {
		s.TabWidth = prefs.Defaults().TabWidth
		s.mistake("tab_width must be from 1 to 16", "tab_width")
	}
	if s.HistoryMB < 1 || s.HistoryMB > maxHistoryMB {
		s.HistoryMB = 0
		s.mistake("history_mb must be from 1 to "+strconv.Itoa(maxHistoryMB), "history_mb")
	}
	return s
}

// Mistake notes what is wrong with the line that binds a key, if nothing else is yet.
func (s *Settings) Mistake(key, words string) { s.mistake(words, "keys", key) }

func (s *Settings) mistake(words string, key ...string) {
	if s.Problem == "" {
		s.Problem = fmt.Sprintf("config.toml, line %d: %s.", lineOf(s.source, key), words)
	}
}

// lineOf finds the line that sets a key, for a parser that does not tell. Each
// try parses all up to a line, so only a few likely ones are tried.
func lineOf(source string, key toml.Key) int {
	const maxTries = 50
	name := strings.ToLower(key[len(key)-1])
	number, end, tries, named := 0, 0, 0, false
	for line := range strings.Lines(source) {
		number, end = number+1, end+len(line)
		named = named || strings.Contains(strings.ToLower(line), name)
		if !named || tries == maxTries {
			continue
		}
		meta, err := toml.Decode(source[:end], new(struct{}))
		if slices.ContainsFunc(meta.Keys(), func(k toml.Key) bool { return slices.EqualFunc(k, key, strings.EqualFold) }) {
			return number
		}
		tries, named = tries+1, err != nil // a value may go on in the next line
	}
	return 1
}

// tooDeep reports whether keys or tables might nest so far that the parser,
// which copies a key's whole path at each level, would take minutes.
func tooDeep(source string) bool {
	const deepest = 200
	opened := 0
	for line := range strings.Lines(source) {
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			continue
		}
		if strings.Contains(line, "{") {
			opened += strings.Count(line, "{") + strings.Count(line, ".")
		}
		if opened > deepest || strings.Count(line, ".") > deepest {
			return true
		}
	}
	return false
}
