package syntax

import (
	"cmp"
	"strings"
)

// Each of these returns the language of a line, given the text before it. Both are in
// lower case. Where whole is set, that text is all that comes before.

func inMarkup(before, line string) string {
	if strings.HasPrefix(line, "<!--") { // it may hide the tag that ended a script
		return "html"
	}
	for {
		var found bool
		_, before, found = strings.Cut(before, "<")
		if !found {
			return "html"
		}
		language, end := embeddedBy(before)
		if end == "" {
			continue
		}
		inside, after, closed := strings.Cut(before, end)
		if closed {
			before = after
			continue
		}
		attributes, _, begun := strings.Cut(inside, ">")
		switch {
		case !begun || strings.HasPrefix(line, end) || strings.Contains(attributes, "template") || strings.Contains(attributes, "text/html"):
			return "html"
		case language == "css" && (strings.Contains(attributes, "scss") || strings.Contains(attributes, `"less"`)):
			return "scss"
		}
		return language
	}
}

// embeddedBy returns the language that a tag opens, if any, and what ends it.
func embeddedBy(tag string) (language, end string) {
	if strings.HasPrefix(tag, "!--") {
		return "html", "-->"
	}
	switch tag[:max(0, strings.IndexAny(tag, " \t\r\n>"))] {
	case "script":
		return "js", "</script"
	case "style":
		return "css", "</style"
	}
	return "", ""
}

func inPHP(before, line string, whole bool) string {
	opened, closed := max(strings.LastIndex(before, "<?php"), strings.LastIndex(before, "<?=")), strings.LastIndex(before, "?>")
	if opened > closed || closed < 0 && (!whole || !strings.Contains(before+line, "<")) {
		return "php"
	}
	return inMarkup(before, line)
}

func inMarkdown(before, line string, whole bool) string {
	if rest, front := strings.CutPrefix(before, "---"); whole && front && line != "---" && !strings.Contains(rest, "\n---") &&
		strings.Contains(rest+line, ":") && !strings.Contains(rest, "\n\n") {
		return "yaml"
	}
	fence, language := "", ""
	closes := func(line string) bool { return strings.HasPrefix(line, fence) && strings.Trim(line, fence[:1]) == "" }
	for above := range strings.Lines(before) {
		above = strings.TrimSpace(above)
		switch {
		case fence != "":
			if closes(above) {
				fence, language = "", ""
			}
		case strings.HasPrefix(above, "```") || strings.HasPrefix(above, "~~~"):
			if info := strings.TrimLeft(above, above[:1]); !strings.Contains(info, "`") { // or it is code within a line
				fence, language = above[:len(above)-len(info)], strings.TrimLeft(info, " {.")
				language = language[:strings.IndexAny(language+" ", " \t,}{")]
			}
		}
	}
	if fence != "" && closes(line) || strings.HasPrefix(line, "<!--") {
		return "md"
	}
	return cmp.Or(language, "md")
}
