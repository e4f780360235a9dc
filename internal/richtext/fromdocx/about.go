package fromdocx

import (
	"cmp"
	"math"
	"strings"
	"unicode"

	"quire/internal/richtext/schema"
)

func (r *reader) about(root *part) schema.About {
	core := r.file.related(root, "core-properties")
	value := func(name string) string { return strings.Join(strings.Fields(core.child(name).content()), " ") }
	inBody := r.styles.byID[r.styles.defaultID].child("rPr").val("lang")
	return schema.About{
		Title:    value("title"),
		Author:   value("creator"),
		Language: cmp.Or(inBody, value("language"), r.styles.defaults.val("lang")),
		Paper:    r.paper(),
	}
}

// paper returns the name of the last section's, or "" for the default.
func (r *reader) paper() string {
	if number(r.section.child("cols").attr("num"), 1) > 1 {
		r.lost.Add("columns of text")
	}
	size := r.section.child("pgSz")
	width, height := points(size.attr("w"), 20), points(size.attr("h"), 20)
	if width == 0 || height == 0 {
		return ""
	} else if width > height {
		r.lost.Add("pages turned sideways")
		width, height = height, width
	}
	for i, p := range schema.Papers() {
		if fits := math.Abs(p.Width-width) < 3 && math.Abs(p.Height-height) < 3; fits && i == 0 {
			return ""
		} else if fits {
			return p.Name
		}
	}
	r.lost.Add("the size of the paper")
	return ""
}

func customProperty(root *node, name string) string {
	for _, n := range root.all("property") {
		if n.attr("name") == name {
			return n.first().content()
		}
	}
	return ""
}

// addHeadersAndFooters adds each that says more than a page number, once.
func (r *reader) addHeadersAndFooters(main *part) {
	seen := map[string]bool{}
	for _, to := range main.relations {
		if to.kind != "header" && to.kind != "footer" || to.external {
			continue
		}
		root := r.file.tree(to.target)
		words := root.words()
		hasPicture := len(root.all("blip")) > 0 || len(root.all("imagedata")) > 0 || len(root.all("textpath")) > 0
		if seen[words] || !hasPicture && (words == "" || isPageNumber(root, words)) {
			continue
		}
		seen[words] = true
		r.lost.Add("headers and footers (their words are at the end)")
		r.aside(r.file.part(to.target), root, context{})
	}
}

// isPageNumber reports whether a header or footer is no more than "3" or "Page 3 of 7".
func isPageNumber(root *node, words string) bool {
	var instructions strings.Builder
	for _, n := range append(root.all("instrText"), root.all("fldSimple")...) {
		instructions.WriteString(n.content() + n.attr("instr"))
	}
	for word := range strings.FieldsFuncSeq(strings.ToLower(words), func(c rune) bool { return !unicode.IsLetter(c) }) {
		if word != "page" && word != "of" && strings.Trim(word, "ivx") != "" {
			return false
		}
	}
	return strings.Contains(strings.ToUpper(instructions.String()), "PAGE")
}
