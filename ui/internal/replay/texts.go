package replay

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	textsName = "texts"
	longText  = 512 << 10

	textRefPrefix  = "quire-text:" // and then the sum, in the place of a text
	claimEnding    = ".text"
	removingEnding = ".doomed"
)

// A textStore holds the long texts of all runs, each once, named by its SHA-256.
// A run claims one with an empty file in its own folder, and a text that no run
// claims is erased.
type textStore struct {
	recordings string
	loaded     map[string][]byte
}

func textsOf(run string) *textStore {
	return &textStore{recordings: filepath.Dir(run), loaded: map[string][]byte{}}
}

func (s *textStore) path(name string) string { return filepath.Join(s.recordings, textsName, name) }

func sumOf(text []byte) string {
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:])
}

// put keeps a text for a run. The claim comes first, which sweep relies on.
func (s *textStore) put(run, sum string, text []byte) error {
	if err := os.WriteFile(filepath.Join(run, sum+claimEnding), nil, 0o600); err != nil {
		return err
	}
	if info, err := os.Stat(s.path(sum)); err == nil && info.Size() == int64(len(text)) {
		return nil
	}
	partial := filepath.Join(run, partialName)
	err := errors.Join(os.MkdirAll(s.path(""), 0o700), os.WriteFile(partial, text, 0o600))
	if err == nil {
		err = os.Rename(partial, s.path(sum))
	}
	if err != nil {
		_ = os.Remove(partial) // the disk may be full, and the journal needs the room
	}
	return err
}

// fill returns a line with its texts in place of their stand-ins. A nil store has none.
func (s *textStore) fill(line Line, sums []string) (Line, error) {
	if len(sums) == 0 {
		return line, nil
	}
	for _, sum := range sums {
		if s == nil || !s.load(sum) {
			return line, errors.New("a long text is missing; it is kept apart in the state folder, and quire bug packs the two together")
		}
	}
	return copyOf(line, func(data []byte) []byte {
		if sum, found := bytes.CutPrefix(data, []byte(textRefPrefix)); found && slices.Contains(sums, string(sum)) {
			return s.loaded[string(sum)]
		}
		return data
	}), nil
}

func (s *textStore) load(sum string) bool {
	if _, err := hex.DecodeString(sum); err == nil && s.loaded[sum] == nil {
		if text, err := os.ReadFile(s.path(sum)); err == nil && sumOf(text) == sum {
			s.loaded[sum] = text
		}
	}
	return s.loaded[sum] != nil
}

func (s *textStore) claimed(sum string) bool {
	entries, err := os.ReadDir(s.recordings)
	return err != nil || slices.ContainsFunc(entries, func(run os.DirEntry) bool {
		return exists(filepath.Join(s.recordings, run.Name(), sum+claimEnding))
	})
}

// sweep erases the texts that no run claims. It moves each aside and looks again,
// so a run that claims one meanwhile either is seen, or misses it and writes it anew.
func (s *textStore) sweep() (err error) {
	entries, _ := os.ReadDir(s.path("")) // with no folder there is nothing to erase
	for _, entry := range entries {
		sum, doomed := strings.CutSuffix(entry.Name(), removingEnding)
		if !doomed && s.claimed(sum) {
			continue
		}
		aside := s.path(sum + removingEnding)
		failure := os.Rename(s.path(entry.Name()), aside)
		if failure == nil && s.claimed(sum) {
			failure = os.Rename(aside, s.path(sum))
		} else if failure == nil {
			failure = os.Remove(aside)
		}
		if !errors.Is(failure, os.ErrNotExist) { // a missing one was removed by another sweep
			err = errors.Join(err, failure)
		}
	}
	return err
}
