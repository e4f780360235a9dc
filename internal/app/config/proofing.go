package config

import (
	"cmp"
	"os"
	"path/filepath"
)

// MaySpell reports whether the environment lets a speller be started.
func MaySpell() bool { return os.Getenv("QUIRE_SPELLING") != "off" }

// Locale returns the one that names the user's language, or "".
func Locale() string { return cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG")) }

// WordListPath returns where the user's own words are, or would be: "" with no home folder.
func WordListPath() string {
	if Path() == "" {
		return ""
	}
	return filepath.Join(filepath.Dir(Path()), "words.txt")
}
