package speller

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"quire/internal/app/bounded"
)

const largestList = 4 << 20

// A List is the user's own words, in a file with one to a line. They count in every language.
type List struct {
	Path    string // "" for none
	Private bool   // the file is only read

	mu     sync.Mutex
	read   fs.FileInfo
	words  map[string]bool // the file's
	unkept map[string]bool // those that last only for this run
}

// refresh reads the file if it has changed.
func (l *List) refresh() {
	l.mu.Lock()
	defer l.mu.Unlock()
	info, err := os.Stat(l.Path)
	if err == nil && l.read != nil && info.Size() == l.read.Size() && info.ModTime().Equal(l.read.ModTime()) {
		return
	}
	data, _ := bounded.ReadFile(l.Path, largestList) // Add tells what is wrong with it
	l.read, l.words = info, map[string]bool{}
	for word := range strings.FieldsSeq(strings.TrimPrefix(string(data), "\ufeff")) {
		l.words[plain(word)] = true
	}
}

// has also takes a possessive, and capitals where the list has none.
func (l *List) has(word string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	stem := strings.TrimSuffix(word, "'s")
	for _, form := range [...]string{word, stem, strings.ToLower(word), strings.ToLower(stem)} {
		if l.words[form] || l.unkept[form] {
			return true
		}
	}
	return false
}

// Add adds a word, and reports whether it will outlast this run.
func (l *List) Add(word string) (kept bool, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.Private || l.Path == "" {
		if l.unkept == nil {
			l.unkept = map[string]bool{}
		}
		l.unkept[plain(word)] = true
		return false, nil
	}
	if err := appendLine(l.Path, plain(word)); err != nil {
		return false, fmt.Errorf("cannot add to %s: %w", l.Path, err)
	}
	return true, nil
}

// appendLine writes once, at the end, so that two windows lose none of each other's words.
func appendLine(path, line string) error {
	old, err := bounded.ReadFile(path, largestList)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if len(old) > 0 && old[len(old)-1] != '\n' {
		line = "\n" + line
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(line + "\n")
	return errors.Join(err, file.Close())
}
