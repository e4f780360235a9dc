package replay

import (
	"regexp"
	"strings"

	"quire/collab/wire"
)

// secretPart is the shortest part of a secret that is masked. Parts count because a
// secret may be half typed, cut by the screen's edge, or split by an edit.
const secretPart = 8

// secrets is the set of link secrets and tokens that a bundle must not hold.
type secrets struct {
	links *regexp.Regexp
	parts map[string]bool // in lower case
	short []string        // tokens with no part that long
	hits  int
}

func newSecrets(tokens []string) *secrets {
	s := &secrets{links: regexp.MustCompile(`(/#)?([evfgcdtu][0-9][a-z0-9]{6,})`), parts: map[string]bool{}}
	for _, token := range tokens {
		s.add(foldASCII(token))
	}
	return s
}

func (s *secrets) add(secret string) {
	if secret != "" && len(secret) < secretPart {
		s.short = append(s.short, secret)
	}
	for i := 0; i+secretPart <= len(secret); i++ {
		s.parts[secret[i:i+secretPart]] = true
	}
}

// discover adds the secrets of the links in a text, and any that stands alone.
func (s *secrets) discover(text string) {
	for _, match := range s.links.FindAllStringSubmatch(foldASCII(text), -1) {
		if _, err := wire.ParseLink("http://relay/#" + match[2]); err == nil || match[1] != "" {
			s.add(match[2])
		}
	}
}

// mask crosses out secrets, byte for byte.
func (s *secrets) mask(text string) string {
	folded, out := foldASCII(text), []byte(text)
	cross := func(at, n int) {
		copy(out[at:], strings.Repeat("x", n))
		s.hits++
	}
	for i := range len(folded) {
		if i+secretPart <= len(folded) && s.parts[folded[i:i+secretPart]] {
			cross(i, secretPart)
		}
		for _, token := range s.short {
			if strings.HasPrefix(folded[i:], token) {
				cross(i, len(token))
			}
		}
	}
	return string(out)
}

// foldASCII is strings.ToLower, but moves no byte.
func foldASCII(text string) string {
	out := []byte(text)
	for i, b := range out {
		if 'A' <= b && b <= 'Z' {
			out[i] = b + 'a' - 'A'
		}
	}
	return string(out)
}

// A typing is bytes that came a few at a time, as keys or as operations. A secret
// shows only when they are put together.
type typing struct {
	all  []byte
	left []int // those of all that Backspace has not taken back
}

// add returns where the text starts in all.
func (t *typing) add(text string) int {
	for i := range len(text) {
		t.left = append(t.left, len(t.all)+i)
	}
	t.all = append(t.all, text...)
	return len(t.all) - len(text)
}

func (t *typing) backspace(n int) { t.left = t.left[:max(0, len(t.left)-n)] }

// apply passes the typing through f, both as it was corrected and as it came.
func (t *typing) apply(f func(string) string) {
	corrected := make([]byte, len(t.left))
	for i, at := range t.left {
		corrected[i] = t.all[at]
	}
	t.all = []byte(f(string(t.all)))
	for i, b := range []byte(f(string(corrected))) {
		if b != corrected[i] {
			t.all[t.left[i]] = b
		}
	}
}
