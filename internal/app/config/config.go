// Package config gathers the user's settings. None is needed: each has a
// default, which the settings file overrides, and the environment that.
package config

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"quire/internal/app/prefs"
	"quire/internal/language"
	"quire/internal/proof"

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

	// Problem is the mistakes in the settings file, each with its line.
	Problem string `toml:"-"`
	Ignored bool   `toml:"-"` // they cost the whole file

	source   string
	mistakes []mistake
	bindings map[string]string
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
func leftOut(problem string) Settings {
	return Settings{Editor: prefs.Defaults(), Problem: problem, Ignored: true}
}

func parse(source string) Settings {
	s := Settings{HistoryMB: 1024, Editor: prefs.Defaults(), source: source}
	if source == "" {
		return s
	}
	if tooDeep(source) {
		return leftOut("config.toml nests keys or tables too deeply, so the file is ignored.")
	}
	if meta, whole := s.decode(); whole {
		s.check(meta)
		s.bindings = s.Keys
	}
	if s.Ignored {
		out := leftOut(s.Problem)
		out.source, out.mistakes, out.bindings = s.source, s.mistakes, s.bindings
		return out
	}
	return s
}

// check notes the settings that make no sense, and takes each back.
func (s *Settings) check(meta toml.MetaData) {
	var last toml.Key
	for _, key := range meta.Undecoded() {
		if last == nil || len(key) < len(last) || !slices.Equal(key[:len(last)], last) { // an unknown table is one mistake
			s.mistake("there is no setting "+key.String(), key...)
			last = key
		}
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
	if s.ScrollMargin < 0 || s.ScrollMargin > 100 {
		s.ScrollMargin = prefs.Defaults().ScrollMargin
		s.mistake("scroll_margin must be from 0 to 100", "scroll_margin")
	}
	if proof.ParseLanguage(s.Language).Base == "" {
		s.Language = ""
		s.mistake("language must be a tag such as en-GB or fr", "language")
	}
	for name, server := range s.Servers.InForce() {
		if len(server.Extensions) == 0 || slices.ContainsFunc(server.Extensions, func(e string) bool { return e == "" || strings.Contains(e, ".") }) {
			delete(s.Servers, name)
			s.mistake("a server needs extensions, without their dots", "servers", name)
		}
	}
	if s.HistoryMB < 1 || s.HistoryMB > maxHistoryMB {
		s.HistoryMB = 0
		s.mistake("history_mb must be from 1 to "+strconv.Itoa(maxHistoryMB), "history_mb")
	}
}

// Bindings returns the keys as the file has them, even if it is ignored, to be checked for mistakes.
func (s *Settings) Bindings() map[string]string { return s.bindings }

// NeedRestart names the settings that differ from those of a running process, and that it reads only once.
func (s *Settings) NeedRestart(running Settings) (names []string) {
	for _, setting := range []struct {
		name    string
		differs bool
	}{
		{"name", s.Name != running.Name},
		{"relay", s.Relay != running.Relay},
		{"token", s.Token != running.Token},
		{"history_mb", s.HistoryMB != running.HistoryMB},
		{"servers", !reflect.DeepEqual(s.Servers, running.Servers)},
	} {
		if setting.differs {
			names = append(names, setting.name)
		}
	}
	return names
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
