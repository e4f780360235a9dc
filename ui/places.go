package ui

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"quire/internal/app/bounded"
)

// cursorStore remembers where the cursor was in each file, in a tiny file named by a
// hash of its path. Losing one costs nothing, so failures to keep one are ignored.
type cursorStore string

const cursorLifetime = 180 * 24 * time.Hour

func cursorsIn(stateDir string) cursorStore {
	if stateDir == "" {
		return ""
	}
	return cursorStore(filepath.Join(stateDir, "places"))
}

func (p cursorStore) file(path string) string {
	hash := sha256.Sum256([]byte(path))
	return filepath.Join(string(p), hex.EncodeToString(hash[:16]))
}

// cursor returns 0 if the file has changed, as the place was one in another text.
func (p cursorStore) cursor(path string) int {
	var cursor int
	var size, modified int64
	data, _ := bounded.ReadFile(p.file(path), 1<<10)
	_, _ = fmt.Sscan(string(data), &cursor, &size, &modified)
	if info, err := os.Stat(path); p == "" || err != nil || info.Size() != size || info.ModTime().UnixNano() != modified {
		return 0
	}
	return cursor
}

func (p cursorStore) forget(path string) (found bool, err error) {
	if p == "" {
		return false, nil
	}
	err = os.Remove(p.file(path))
	if errors.Is(err, os.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

func (p cursorStore) remember(path string, cursor int) {
	info, err := os.Stat(path)
	if p == "" || err != nil {
		return
	}
	_ = os.Remove(p.file(path)) // writing to whatever is there could wait for good
	if cursor == 0 {
		return
	}
	_ = os.MkdirAll(string(p), 0o700)
	_ = os.WriteFile(p.file(path), fmt.Appendln(nil, cursor, info.Size(), info.ModTime().UnixNano()), 0o600)
	if entries, _ := os.ReadDir(string(p)); len(entries) > 1000 {
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > cursorLifetime {
				_ = os.Remove(filepath.Join(string(p), entry.Name()))
			}
		}
	}
}
