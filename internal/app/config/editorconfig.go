package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"quire/internal/app/prefs"
)

const largestEditorconfig = 1 << 20

// StyleOf returns the style of the file at an absolute path, and the first
// mistake in its .editorconfig files, nearest first. That costs only its own
// line or section, or a file that cannot be read.
func StyleOf(path string) (style prefs.FileStyle, mistake error) {
	all := properties{}
	for dir, below := filepath.Dir(path), path; dir != below; dir, below = filepath.Dir(dir), dir {
		name := filepath.Join(dir, ".editorconfig")
		source, err := readText(name, largestEditorconfig)
		if err != nil {
			mistake = cmp.Or(mistake, fmt.Errorf("%s is left out: %w", name, err))
			continue
		}
		file := editorconfig{name: name, path: "/" + strings.TrimPrefix(filepath.ToSlash(path[len(dir):]), "/"), found: properties{}}
		file.read(source)
		maps.Copy(file.found, all) // the nearer file wins
		all, mistake = file.found, cmp.Or(mistake, file.mistake)
		if file.root {
			break
		}
	}
	return all.style(), mistake
}

// properties holds values by their keys, both in lower case.
type properties map[string]string

func (p properties) style() prefs.FileStyle {
	size, _ := strconv.Atoi(p["indent_size"]) // anything but a number leaves it open
	width, _ := strconv.Atoi(p["tab_width"])
	if p["indent_size"] == "tab" {
		size = width
	}
	return prefs.FileStyle{
		Tabs: p["indent_style"] == "tab", Spaces: p["indent_style"] == "space",
		IndentSize: min(size, 16), TabWidth: min(cmp.Or(width, size), 16),
		LineEnd:    map[string]string{"lf": "\n", "crlf": "\r\n", "cr": "\r"}[p["end_of_line"]],
		TrimBlanks: isTrue(p["trim_trailing_whitespace"]), FinalNewline: isTrue(p["insert_final_newline"]),
		NoFinalNewline: strings.EqualFold(p["insert_final_newline"], "false"),
	}
}

func isTrue(value string) bool { return slices.Contains([]string{"true", "yes", "on", "1"}, value) }

// wanted says what a property's value should be, or "" if it will do.
func wanted(key, value string) string {
	n, err := strconv.Atoi(value)
	isSize := err == nil && n >= 0
	switch {
	case value == "unset" || value == "":
	case key == "indent_style" && value != "tab" && value != "space":
		return "tab or space"
	case key == "indent_size" && value != "tab" && !isSize:
		return "a number or tab"
	case key == "tab_width" && !isSize:
		return "a number"
	case key == "end_of_line" && !slices.Contains([]string{"lf", "crlf", "cr", "native"}, value):
		return "lf, crlf or cr"
	case key == "trim_trailing_whitespace", key == "insert_final_newline":
		if !isTrue(value) && !slices.Contains([]string{"false", "no", "off", "0"}, value) {
			return "true or false"
		}
	}
	return ""
}

// An editorconfig is one such file, being read for what it says of one path.
type editorconfig struct {
	name, path string

	line               int
	inSection, applies bool

	found   properties
	root    bool
	mistake error
}

func (c *editorconfig) read(source string) {
	for line := range strings.Lines(source) {
		c.line++
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '#' || line[0] == ';':
		case line[0] == '[':
			c.section(line)
		default:
			c.property(line)
		}
	}
}

func (c *editorconfig) fault(err error) {
	if c.mistake == nil {
		c.mistake = fmt.Errorf("%s, line %d: %w", c.name, c.line, err)
	}
}

func (c *editorconfig) section(line string) {
	c.inSection, c.applies = true, false
	end := strings.LastIndexByte(line, ']')
	if end < 0 {
		c.fault(errors.New("this section is ignored: its name must end with ]"))
		return
	}
	g, err := parseGlob(line[1:end])
	if err != nil {
		c.fault(fmt.Errorf("this section is ignored: %w", err))
		return
	}
	c.applies = g.matches(c.path)
}

// property also takes a colon, quotes and a comment at the end, as other INI files have.
func (c *editorconfig) property(line string) {
	at := strings.IndexAny(line, "=:")
	if at < 0 {
		c.fault(errors.New("this is neither a [section] nor key = value"))
		return
	}
	key, value := strings.ToLower(line[:at]), strings.ToLower(line[at+1:])
	if comment := strings.IndexAny(value, "#;"); comment >= 0 {
		value = value[:comment]
	}
	key, value = strings.TrimSpace(key), strings.Trim(strings.TrimSpace(value), `"'`)
	switch want := wanted(key, value); {
	case !c.inSection:
		c.root = c.root || key == "root" && isTrue(value)
	case !c.applies:
	case want != "":
		c.fault(fmt.Errorf("%s must be %s", key, want))
	default:
		c.found[key] = value
	}
}
