package hyphen

import (
	"os"
	"path/filepath"
	"sync"

	"quire/internal/app/bounded"
	"quire/internal/proof"
)

const largestFile = 16 << 20

// A Library is the patterns in some folders. The zero value has none, and any goroutine may use it.
type Library struct {
	Folders []string // each may be a glob

	mu   sync.Mutex
	read map[proof.Language]*Patterns // nil for one that has none
}

// SystemFolders returns where systems and LibreOffice keep patterns, after the user's own places.
func SystemFolders() []string {
	folders := filepath.SplitList(os.Getenv("DICPATH"))
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, ".local", "share", "hyphen"), filepath.Join(home, "Library", "Spelling"))
	}
	return append(folders,
		"/usr/share/hyphen", "/usr/local/share/hyphen", "/opt/homebrew/share/hyphen", "/usr/share/myspell", "/usr/share/myspell/dicts",
		"/usr/share/hunspell", "/Library/Spelling", "/usr/lib*/libreoffice/share/extensions/dict-*", "/opt/libreoffice*/share/extensions/dict-*",
		"/Applications/LibreOffice.app/Contents/Resources/extensions/dict-*")
}

// For returns a language's patterns, or else those of another of its regions, or nil.
func (l *Library) For(language proof.Language) *Patterns {
	l.mu.Lock()
	defer l.mu.Unlock()
	p, known := l.read[language]
	if !known && language.Base != "" {
		if l.read == nil {
			l.read = map[proof.Language]*Patterns{}
		}
		p = l.find(language)
		l.read[language] = p
	}
	return p
}

func (l *Library) find(language proof.Language) *Patterns {
	names := append([]string{language.String()}, language.Kin()...)
	for _, name := range append(names, language.Base+"_*") {
		for _, folder := range l.Folders {
			paths, _ := filepath.Glob(filepath.Join(folder, "hyph_"+name+".dic")) // a folder that is no pattern has none
			for _, path := range paths {
				data, _ := bounded.ReadFile(path, largestFile) // what cannot be read cannot be parsed, and the next file may do
				if p, err := Parse(data); err == nil {
					return p
				}
			}
		}
	}
	return nil
}
