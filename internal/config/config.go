// Package config gathers the user's settings. None is needed: each has a
// default, which the environment overrides.
package config

import (
	"cmp"
	"os"
)

// Settings is all that a user can set.
type Settings struct {
	Name     string // shown to peers, and kept in the history
	Relay    string // the standing relay's URL
	Token    string // for creating documents on it
	StateCap int64  // bytes of saved history to keep
}

// Load returns the settings in force.
func Load() Settings {
	return Settings{
		Name:     cmp.Or(os.Getenv("QUIRE_NAME"), loginName()),
		Relay:    os.Getenv("QUIRE_RELAY"),
		Token:    os.Getenv("QUIRE_TOKEN"),
		StateCap: 1 << 30,
	}
}
