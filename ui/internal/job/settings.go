package job

import "quire/internal/app/prefs"

// ReadSettings reads the settings file again.
type ReadSettings struct{}

func (ReadSettings) task() {}

// Settings answers ReadSettings. It holds no secret, so a recording may.
type Settings struct {
	Editor  *prefs.Editor `json:",omitempty"`               // nil if the file cannot be used
	Problem string        `json:",omitempty" scrub:"words"` // every mistake in it
	Later   []string      `json:",omitempty" scrub:"keep"`  // the changed settings that only a new start applies
}
