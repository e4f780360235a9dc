package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// mostMistakes bounds the work, since finding each one parses the file again.
const mostMistakes = 30

// A mistake is what is wrong with one line.
type mistake struct {
	line  int
	words string
}

// Mistake notes what is wrong with the line that binds a key.
func (s *Settings) Mistake(key, words string) { s.mistake(words, "keys", key) }

func (s *Settings) mistake(words string, key ...string) {
	line := 0
	if len(s.mistakes) < mostMistakes {
		line = lineOf(s.source, key)
	}
	s.note(mistake{line, words})
}

// note adds a mistake to the Problem, in the order of their lines.
func (s *Settings) note(m mistake) {
	more := len(s.mistakes) == mostMistakes
	if !more {
		s.mistakes = append(s.mistakes, m)
		slices.SortStableFunc(s.mistakes, func(a, b mistake) int { return cmp.Compare(a.line, b.line) })
	}
	sentences := make([]string, len(s.mistakes))
	for i, m := range s.mistakes {
		sentences[i] = fmt.Sprintf("%d: %s.", m.line, m.words)
	}
	s.Problem = "config.toml, line " + strings.Join(sentences, " Line ")
	if more {
		s.Problem += " There are more."
	}
	if s.Ignored {
		s.Problem += " The file is ignored."
	}
}

// decode reads the source into the settings. The parser stops at the first line that it cannot
// take, so each such line is noted and blanked in turn. It reports false if it cannot get to the end.
func (s *Settings) decode() (toml.MetaData, bool) {
	for range mostMistakes + 1 {
		meta, err := toml.Decode(s.source, s)
		if err == nil {
			return meta, true
		}
		m, parsed := explain(err)
		s.Ignored = true
		s.note(m)
		lines := strings.SplitAfter(s.source, "\n")
		if m.line < 1 || m.line > len(lines) {
			break
		}
		// Without a table's heading, or a part of a longer value, good lines would seem wrong.
		line := strings.TrimSpace(lines[m.line-1])
		if line == "" || line[0] == '[' || parsed && !isTOML(line) || !isTOML(strings.Join(lines[:m.line-1], "")) {
			break
		}
		lines[m.line-1] = "\n"
		s.source = strings.Join(lines, "")
	}
	return toml.MetaData{}, false
}

// explain puts the parser's error in our words, since its own may quote the token.
// It also reports whether the source was valid TOML.
func explain(err error) (m mistake, parsed bool) {
	if bad, ok := errors.AsType[toml.ParseError](err); ok {
		return mistake{bad.Position.Line, "this is not valid TOML"}, false
	}
	line, key := 1, "a setting"
	_, _ = fmt.Sscanf(err.Error(), "toml: line %d (last key %q)", &line, &key) // the library has no type for this error
	words := key + " has the wrong kind of value"
	switch name, inKeys := strings.CutPrefix(key, "keys."); {
	case key == "run":
		words += "; start each with [[run]]"
	case inKeys && strings.Contains(template, "# "+name+" = "):
		words += "; move " + name + " above [keys]"
	}
	return mistake{line, words}, true
}

func isTOML(source string) bool {
	_, err := toml.Decode(source, new(struct{}))
	return err == nil
}

// lineOf finds the line that sets a key, for a parser that does not tell. Each
// try parses all up to a line, so only a few likely ones are tried.
func lineOf(source string, key toml.Key) int {
	const maxTries = 50
	name := strings.ToLower(key[len(key)-1])
	number, end, tries, named := 0, 0, 0, false
	for line := range strings.Lines(source) {
		number, end = number+1, end+len(line)
		named = named || strings.Contains(strings.ToLower(line), name)
		if !named || tries == maxTries {
			continue
		}
		meta, err := toml.Decode(source[:end], new(struct{}))
		if slices.ContainsFunc(meta.Keys(), func(k toml.Key) bool { return slices.EqualFunc(k, key, strings.EqualFold) }) {
			return number
		}
		tries, named = tries+1, err != nil // a value may go on in the next line
	}
	return 1
}

// RunMistake notes what is wrong with one of the keys that run a command, counted from 0.
func (s *Settings) RunMistake(index int, words string) {
	for i, line := range strings.Split(s.source, "\n") {
		if strings.HasPrefix(strings.TrimSpace(line), "[[run]]") {
			if index == 0 {
				s.note(mistake{i + 1, words})
				return
			}
			index--
		}
	}
	s.mistake(words, "run")
}
