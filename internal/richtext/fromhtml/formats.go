package fromhtml

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const maxNamedStyles = 1000 // further ones are read as body text

func withTag(props piece.Props, n *html.Node) piece.Props {
	switch n.Data {
	case "b", "strong", "dt":
		return props.With(schema.Bold, schema.On)
	case "i", "em", "cite", "dfn", "var":
		return props.With(schema.Italic, schema.On)
	case "u", "ins":
		return props.With(schema.Underline, schema.On)
	case "s", "strike", "del":
		return props.With(schema.Strike, schema.On)
	case "code", "tt", "kbd", "samp":
		return props.With(schema.Code, schema.On)
	case "sup":
		return props.With(schema.Script, schema.Super)
	case "sub":
		return props.With(schema.Script, schema.Sub)
	case "mark":
		return props.With(schema.Highlight, "yellow")
	case "font":
		return withCSS(props, declarations{"color": strings.ToLower(attr(n, "color")), "font-family": attr(n, "face")})
	case "span":
		if hasClass(n, "underline") {
			return props.With(schema.Underline, schema.On)
		}
	}
	return props
}

func withCSS(props piece.Props, css declarations) piece.Props {
	for name, value := range css {
		switch {
		case value == "" || value == "inherit":
		case name == "font-weight":
			weight, _ := strconv.Atoi(value)
			props = props.With(schema.Bold, foreign.OnOrOff(weight >= 600 || strings.HasPrefix(value, "bold")))
		case name == "font-style":
			props = props.With(schema.Italic, foreign.OnOrOff(value != "normal"))
		case name == "font-family":
			props = props.With(schema.Code, foreign.OnOrOff(foreign.IsMonospace(value)))
		case name == "color":
			props = props.With(schema.Colour, colourOf(value, false))
		case name == "background":
			props = props.With(schema.Highlight, colourOf(value, true))
		case name == "vertical-align" && (value == schema.Super || value == schema.Sub):
			props = props.With(schema.Script, value)
		case name == "text-decoration": // an inner element cannot take a line away
			if strings.Contains(value, "underline") {
				props = props.With(schema.Underline, schema.On)
			}
			if strings.Contains(value, "line-through") {
				props = props.With(schema.Strike, schema.On)
			}
		}
	}
	return props
}

func alignmentOf(value string) string {
	switch strings.ToLower(value) {
	case "left":
		return schema.Left
	case "center", "-webkit-center":
		return schema.Centre
	case "right", "end":
		return schema.Right
	case "justify":
		return schema.Justify
	}
	return ""
}

// styleOfClass returns the style that a class names, as Quire's pages and Word's have them, or "".
func styleOfClass(class string) string {
	switch class {
	case "title", "MsoTitle":
		return schema.Title
	case "quotation", "MsoQuote", "MsoIntenseQuote":
		return schema.Quotation
	}
	escaped, found := strings.CutPrefix(class, "style-")
	name, err := url.PathUnescape(strings.ReplaceAll(escaped, "_", "%"))
	if !found || err != nil || len(name) > 1000 || schema.IsBuiltIn(name) || name == schema.SourceStyle {
		return ""
	}
	return strings.ToValidUTF8(name, "\ufffd")
}

// styleOf returns the style that a block's tag or class gives it, or "".
func (r *reader) styleOf(n *html.Node) string {
	style, selector := "", ""
	if level := schema.HeadingLevel("heading" + strings.TrimPrefix(n.Data, "h")); level > 0 {
		style = schema.Heading(level)
	} else if n.Data == "pre" || n.Data == "listing" || n.Data == "xmp" || n.Data == "plaintext" {
		style = schema.CodeBlock
	}
	for class := range strings.FieldsSeq(attr(n, "class")) {
		named := styleOfClass(class)
		isTitle := named == schema.Title && (n.Data == "h1" || n.Data == "p")
		if isTitle || n.Data == "p" && named != "" && (r.own || schema.IsBuiltIn(named)) && len(r.styles) < maxNamedStyles {
			style, selector = named, n.Data+"."+class
		}
	}
	if name := cmp.Or(style, schema.Body); style != "" || n.Data == "p" {
		r.define(name, r.rules[cmp.Or(selector, n.Data+"."+name)])
	}
	return style
}

// define records a style's looks on its first use. Only Quire's own pages can change them.
func (r *reader) define(name string, rule declarations) {
	if _, known := r.styles[name]; known {
		return
	}
	looks := schema.Sheet{}.Style(name)
	if r.own {
		written := withCSS(piece.Props{}, rule).With(schema.Align, alignmentOf(rule["text-align"]))
		if written != looks || !schema.IsBuiltIn(name) {
			looks, r.sheet = written, r.sheet.With(name, written)
		}
	}
	r.styles[name] = looks
}
