package config

import (
	"errors"
	"io/fs"
	"strings"

	"quire/internal/app/bounded"
	"quire/internal/text/charset"
)

// readText returns a file of settings as UTF-8 with LF, however it was saved.
// One that is not there is empty.
func readText(path string, most int64) (string, error) {
	raw, err := bounded.ReadFile(path, most)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	text, _ := charset.Decode(raw)
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\ufeff")), nil
}
