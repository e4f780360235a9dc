package sim

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A folderLedger says what a shared folder must hold in the end. Every line that anyone
// writes is a token that is written once.
//
//   - A token that nobody deleted is there exactly once. So an edit follows a rename, and beats a deletion.
//   - A file that someone deleted is back only with a token that they had not seen.
//   - A private token never leaves its machine.
type folderLedger struct {
	tokens    map[string]*folderToken
	deletions [][]string

	// A disk shows only where things have ended up. So if a user changes a path twice
	// before Quire has looked, a rename may pass for a deletion and a new file.
	unseen     map[*member]map[string][]string // the tokens that were renamed or deleted, by path
	lastChange map[*member]time.Duration
}

type folderToken struct {
	by           *member
	deleted      bool
	loose        bool // it may be there twice, or come back
	excused      bool // it may also be missing
	private      bool
	afterRemoval bool
}

func newFolderLedger() *folderLedger {
	return &folderLedger{tokens: map[string]*folderToken{}, unseen: map[*member]map[string][]string{}, lastChange: map[*member]time.Duration{}}
}

// newToken returns one that is unlike every other, so that no file passes for a copy of another.
func (l *folderLedger) newToken(by *member) string {
	token := fmt.Sprintf("<%d:%016x>", len(l.tokens), by.Uint64())
	removed := by.folder.removed
	l.tokens[token] = &folderToken{by: by, afterRemoval: removed != nil && removed != by, excused: removed == by}
	return token
}

var tokenPattern = regexp.MustCompile(`<\d+:[0-9a-f]{16}>`)

func tokensIn(text string) []string { return tokenPattern.FindAllString(text, -1) }

func (l *folderLedger) loosen(tokens []string) {
	for _, token := range tokens {
		l.tokens[token].loose = true
	}
}

func (l *folderLedger) excuse(tokens []string) {
	l.loosen(tokens)
	for _, token := range tokens {
		l.tokens[token].excused = true
	}
}

// excuseGuess is for a guess that Quire has owned up to, about a file that a notice names.
// The history has what it replaced.
func (l *folderLedger) excuseGuess(m *member, notice string) {
	for _, other := range m.folder.members {
		for _, name := range other.files() {
			if strings.Contains(notice, path.Base(name)) {
				l.excuse(tokensIn(other.read(name)))
			}
		}
	}
}

func (l *folderLedger) delete(by *member, tokens []string) {
	l.deletions = append(l.deletions, tokens)
	for _, token := range tokens {
		l.tokens[token].deleted = true
	}
	if by == by.folder.removed {
		l.excuse(tokens)
	}
}

// change notes that a user is changing some paths, which hold or held some tokens.
func (l *folderLedger) change(by *member, moved []string, names ...string) {
	if l.unseen[by] == nil {
		l.unseen[by] = map[string][]string{}
	}
	for _, name := range names {
		key := strings.ToLower(name)
		if earlier, again := l.unseen[by][key]; again && len(earlier)+len(moved) > 0 {
			l.loosen(slices.Concat(earlier, moved, tokensIn(by.read(name))))
		}
		l.unseen[by][key] = append(l.unseen[by][key], moved...)
	}
	l.lastChange[by] = by.now
}

// leftUnnoted is for files that a process made, and was killed before journalling. Only their
// paths and contents say what they are, so one that the user changes first passes for the user's own.
func (l *folderLedger) leftUnnoted(m *member, names []string) {
	if l.unseen[m] == nil {
		l.unseen[m] = map[string][]string{}
	}
	for _, name := range names {
		key := strings.ToLower(name)
		l.unseen[m][key] = append(l.unseen[m][key], tokensIn(m.read(name))...)
	}
}

// settle says that Quire has seen all that a user has done.
func (l *folderLedger) settle(m *member) { delete(l.unseen, m) }

func (l *folderLedger) check(m *member) error {
	count := map[string]int{}
	for _, name := range m.files() {
		text := m.read(name)
		held := tokensIn(text)
		if rest := strings.Trim(tokenPattern.ReplaceAllString(text, ""), "\x00\n"); rest != "" && !l.anyLoose(held) {
			return fmt.Errorf("%s is garbled: %q", name, text)
		}
		for _, token := range held {
			count[token]++
		}
		for _, seen := range l.deletions {
			if len(held) > 0 && !l.anyLoose(held) && !slices.ContainsFunc(held, func(token string) bool { return !slices.Contains(seen, token) }) {
				return fmt.Errorf("%s was deleted, and is back with nothing new: %q", name, text)
			}
		}
	}
	for _, token := range slices.Sorted(maps.Keys(l.tokens)) {
		switch t, n := l.tokens[token], count[token]; {
		case n == 0 && !t.deleted && !t.excused && !t.private:
			return fmt.Errorf("%s of %s is lost from %q", token, t.by.name, m.contents())
		case n > 1 && !t.loose:
			return fmt.Errorf("%s is there %d times in %q", token, n, m.contents())
		}
	}
	return nil
}

func (l *folderLedger) anyLoose(tokens []string) bool {
	return slices.ContainsFunc(tokens, func(token string) bool { return l.tokens[token].loose })
}
