package editing

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"quire/piece"
)

// A Language says what opens and closes a block, besides brackets.
type Language int

// The languages.
const (
	OnlyBrackets Language = iota
	Python
	YAML
	Shell
	Lua
	Ruby
	Elixir
	Make
)

// LanguageOf tells by a file's name, or else by the program that its first line names.
func LanguageOf(file string, text piece.Text) Language {
	name := filepath.Base(file)
	if stem, ending, _ := strings.Cut(name, "."); oneOf(stem, "Makefile makefile GNUmakefile") && (ending == "" || oneOf(ending, "am in inc common")) {
		return Make
	}
	program := interpreter(text)
	for _, known := range []struct {
		language        Language
		names, programs string
	}{
		{Python, ".py .pyi .pyw", "python"},
		{YAML, ".yaml .yml", ""},
		{Shell, ".sh .bash .zsh .ksh .bashrc .bash_profile .profile .zshrc", "sh bash dash zsh ksh"},
		{Lua, ".lua", "lua luajit"},
		{Ruby, ".rb .rake .gemspec Rakefile Gemfile", "ruby"},
		{Elixir, ".ex .exs", "elixir"},
		{Make, ".mk .mak", "make"},
	} {
		if ending := filepath.Ext(name); oneOf(ending, known.names) || ending == "" && (oneOf(name, known.names) || oneOf(program, known.programs)) {
			return known.language
		}
	}
	return OnlyBrackets
}

// interpreter returns the program after #!, without its version.
func interpreter(text piece.Text) string {
	start, _ := text.Bytes(0, min(text.Len(), 128)) // what cannot be read names none
	line, _, _ := strings.Cut(string(start), "\n")
	if command, found := strings.CutPrefix(line, "#!"); found {
		for word := range strings.FieldsSeq(command) {
			if name := path.Base(word); name != "env" && name[0] != '-' {
				return strings.TrimRight(name, "0123456789.")
			}
		}
	}
	return ""
}

func oneOf(word, list string) bool { return slices.Contains(strings.Fields(list), word) }

// code returns a line without its comment, the insides of its strings, and the blanks around it.
func (l Language) code(line string) string {
	comment := "#"
	if l == Lua {
		comment = "--"
	}
	var kept []byte
	var quote byte
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c != quote:
		case quote != 0:
			kept, quote = append(kept, c), 0
		case strings.HasPrefix(line[i:], comment) && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t'):
			i = len(line)
		case c == '"' || c == '\'' && l != YAML: // where an apostrophe may be part of a plain word
			kept, quote = append(kept, c), c
		default:
			kept = append(kept, c)
		}
	}
	return strings.TrimSpace(string(kept))
}

func inWord(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func wordsOf(code string) []string {
	return strings.FieldsFunc(code, func(r rune) bool { return !inWord(r) })
}

func firstWord(code string) string { return code[:len(code)-len(strings.TrimLeftFunc(code, inWord))] }

// opens reports whether the lines after some code belong one step further in.
func (l Language) opens(code string) bool {
	rest := strings.TrimRightFunc(code, inWord)
	first, last := firstWord(code), code[len(rest):]
	if rest != "" && !strings.ContainsAny(rest[len(rest)-1:], " \t;)") {
		last = "" // a field or a symbol, such as promise.then
	}
	switch l {
	case Python, YAML:
		return strings.HasSuffix(code, ":")
	case Shell: // only at the start of a command is it a keyword: "echo what to do"
		rest = strings.TrimSpace(rest)
		return oneOf(last, "then do else") && (rest == "" || strings.HasSuffix(rest, ";")) || first == "case" && last == "in"
	case Lua:
		words := wordsOf(code)
		return oneOf(last, "then do else repeat") || strings.HasSuffix(code, ")") && slices.Contains(words, "function") && !slices.Contains(words, "end")
	case Ruby:
		return last != "end" && oneOf(first, "def class module if unless while until for begin else elsif when rescue ensure") ||
			oneOf(last, "then do begin") || strings.HasSuffix(code, "|") && strings.Contains(code, " do |")
	case Elixir:
		return oneOf(last, "do else rescue catch after")
	default:
		return false
	}
}

// leaves reports whether nothing can follow some code in its block.
func (l Language) leaves(code string) bool {
	open := strings.Count(code, "(") + strings.Count(code, "[") + strings.Count(code, "{")
	closed := strings.Count(code, ")") + strings.Count(code, "]") + strings.Count(code, "}")
	return l == Python && oneOf(firstWord(code), "return raise pass break continue") && open == closed && !strings.HasSuffix(code, `\`)
}

// partners returns the words, one of which is in the line that a closing line lines up with.
func (l Language) partners(code string) string {
	word := firstWord(code)
	if rest := strings.TrimSpace(code[len(word):]); strings.HasPrefix(rest, "=") || l == Python && !strings.HasSuffix(rest, ":") {
		return ""
	}
	switch l {
	case Python:
		return map[string]string{"else": "if elif for while except", "elif": "if elif", "except": "try except", "finally": "try except else"}[word]
	case Shell:
		return map[string]string{"fi": "then else", "else": "then", "elif": "then", "done": "do", "esac": "case"}[word]
	case Lua:
		return map[string]string{"end": "then else do function", "else": "then", "elseif": "then", "until": "repeat"}[word]
	case Ruby:
		return map[string]string{
			"end":  "def class module if unless while until for begin case else elsif when rescue ensure do",
			"else": "if unless elsif when rescue", "elsif": "if elsif", "when": "when", "rescue": "begin def do rescue", "ensure": "begin def do rescue else",
		}[word]
	case Elixir:
		return map[string]string{"end": "do fn else rescue catch after", "else": "do", "rescue": "do", "catch": "do rescue", "after": "do rescue catch"}[word]
	default:
		return ""
	}
}

// isRule reports whether a line of a Makefile names targets that a recipe may follow.
func isRule(line string) bool {
	code := Make.code(line)
	if code == "" || line[0] == '\t' || strings.HasSuffix(code, `\`) ||
		oneOf(strings.Fields(code)[0], "vpath include ifeq ifneq define") {
		return false
	}
	depth, colon := 0, -1
	for i, c := range code {
		switch {
		case c == '(' || c == '{':
			depth++
		case c == ')' || c == '}':
			depth--
		case depth > 0:
		case c == '=': // a variable, also one for a target
			return false
		case c == ':' && colon < 0:
			colon = i
		case c == ';' && colon >= 0:
			return true
		}
	}
	return colon > 0 && !oneOf(strings.TrimSpace(code[:colon]),
		".PHONY .SUFFIXES .PRECIOUS .INTERMEDIATE .SECONDARY .SECONDEXPANSION .DELETE_ON_ERROR .IGNORE .SILENT .NOTPARALLEL .ONESHELL .POSIX")
}
