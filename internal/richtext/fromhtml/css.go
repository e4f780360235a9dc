package fromhtml

import (
	"maps"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"
	"golang.org/x/net/html"

	"quire/internal/richtext/internal/foreign"
)

// declarations holds the values of the properties of CSS that the reader knows, in lower case.
type declarations map[string]string

const longestValue = 200

func (d declarations) read(source string) {
	for declaration := range strings.SplitSeq(strings.ToLower(source), ";") {
		name, value, _ := strings.Cut(declaration, ":")
		name, value = strings.TrimSpace(name), strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(value), "!important"))
		switch name {
		case "background-color", "mso-highlight":
			name = "background"
		case "font":
			d.readFont(value[:min(len(value), longestValue)])
		case "text-decoration-line":
			name = "text-decoration"
		case "page-break-before", "page-break-after":
			name = name[len("page-"):]
		case "margin-inline-start":
			name = "margin-left"
		}
		switch name {
		case "font-weight", "font-style", "font-family", "font-size", "text-decoration", "color", "background", "vertical-align",
			"text-align", "white-space", "margin-left", "width", "display", "break-before", "break-after", "mso-list", "mso-element":
			d[name] = value[:min(len(value), longestValue)]
		}
	}
}

// readFont reads the shorthand, whose slant and weight come before its size and its families.
func (d declarations) readFont(value string) {
	words, style, weight := strings.Fields(value), "normal", "normal"
	for i, word := range words {
		_, err := strconv.Atoi(word)
		switch {
		case word == "italic" || word == "oblique":
			style = word
		case err == nil || strings.HasPrefix(word, "bold"):
			weight = word
		case i+1 < len(words) && (strings.ContainsAny(word, "0123456789") || word == "medium" || strings.HasSuffix(word, "small") || strings.HasSuffix(word, "large")):
			d["font-style"], d["font-weight"], d["font-size"], d["font-family"] = style, weight, word, strings.Join(words[i+1:], " ")
			return
		}
	}
}

// readRules keeps a sheet's rules by their selectors. Only those of a tag, a class or both are ever looked up.
func (r *reader) readRules(sheet string) {
	var plain strings.Builder
	for rest := sheet; rest != ""; {
		before, comment, _ := strings.Cut(rest, "/*")
		plain.WriteString(before)
		_, rest, _ = strings.Cut(comment, "*/")
	}
	text, from, body, depth := strings.NewReplacer("<!--", "", "-->", "").Replace(plain.String()), 0, 0, 0
	for i, c := range []byte(text) {
		switch {
		case c == ';' && depth == 0:
			from = i + 1
		case c == '{':
			depth++
			if depth == 1 {
				body = i
			}
		case c == '}' && depth == 1:
			r.addRule(text[from:body], text[body+1:i])
			from, depth = i+1, 0
		case c == '}' && depth > 1:
			depth--
		}
	}
}

func (r *reader) addRule(selectors, body string) {
	rule := declarations{}
	rule.read(body)
	for selector := range strings.SplitSeq(selectors, ",") {
		selector = strings.TrimSpace(selector)
		if strings.ContainsAny(selector, " @:>[") || strings.Contains(body, "{") {
			continue
		} else if r.rules[selector] == nil {
			r.rules[selector] = declarations{}
		}
		maps.Copy(r.rules[selector], rule)
	}
}

// declarationsOf returns those of an element's classes and its own. A class that names a style is left to that.
func (r *reader) declarationsOf(n *html.Node) declarations {
	if len(n.Attr) == 0 {
		return nil
	}
	all := declarations{}
	for class := range strings.FieldsSeq(attr(n, "class")) {
		if !r.own && styleOfClass(class) == "" {
			maps.Copy(all, r.rules["."+class])
			maps.Copy(all, r.rules[n.Data+"."+class])
		}
	}
	all.read(attr(n, "style"))
	return all
}

// colourOf returns Quire's value for a colour of CSS, or "".
func colourOf(value string, highlight bool) string {
	if named, found := colornames.Map[value]; found {
		return foreign.Colour(uint32(named.R)<<16|uint32(named.G)<<8|uint32(named.B), highlight)
	}
	if hex, found := strings.CutPrefix(value, "#"); found {
		if len(hex) == 3 {
			hex = string([]byte{hex[0], hex[0], hex[1], hex[1], hex[2], hex[2]})
		}
		if rgb, err := strconv.ParseUint(hex, 16, 32); err == nil && len(hex) == 6 {
			return foreign.Colour(uint32(rgb), highlight)
		}
	}
	parts := strings.FieldsFunc(value, func(c rune) bool { return strings.ContainsRune("(), /", c) })
	if len(parts) < 4 || !strings.HasPrefix(value, "rgb") || len(parts) == 5 && parts[4] != "1" {
		return ""
	}
	var rgb uint32
	for _, part := range parts[1:4] {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil {
			return ""
		}
		rgb = rgb<<8 | uint32(n)
	}
	return foreign.Colour(rgb, highlight)
}

// points returns a length, or 0 for one that is not absolute. An em counts as 18 points, so that two are a step of indent.
func points(value string) float64 {
	digits := strings.TrimRight(value, "abcdefghijklmnopqrstuvwxyz")
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil || !(0 < n && n < 1e5) {
		return 0
	}
	return n * map[string]float64{"": 0.75, "px": 0.75, "pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "em": 18, "rem": 18}[value[len(digits):]]
}
