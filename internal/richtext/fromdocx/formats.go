package fromdocx

import (
	"cmp"
	"strconv"
	"strings"

	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// count returns the value of a number whose default is 0.
func count(n int) string {
	if n <= 0 {
		return ""
	}
	return strconv.Itoa(min(n, schema.MaxIndent))
}

// withRunFormats returns properties with those that a w:rPr sets.
func withRunFormats(props piece.Props, rPr *node) piece.Props {
	for _, n := range rPr.elements() {
		switch n.name {
		case "b":
			props = props.With(schema.Bold, foreign.OnOrOff(n.isOn()))
		case "i":
			props = props.With(schema.Italic, foreign.OnOrOff(n.isOn()))
		case "u":
			if n.attr("val") != "" { // it is no switch, and Pages gives a colour to a line that is not there
				props = props.With(schema.Underline, foreign.OnOrOff(n.isOn()))
			}
		case "strike", "dstrike":
			props = props.With(schema.Strike, foreign.OnOrOff(rPr.child("strike").isOn() || rPr.child("dstrike").isOn()))
		case "rFonts":
			if font := cmp.Or(n.attr("ascii"), n.attr("hAnsi"), n.attr("asciiTheme")); font != "" {
				props = props.With(schema.Code, foreign.OnOrOff(foreign.IsMonospace(font)))
			}
		case "color":
			props = props.With(schema.Colour, colourOf(n.attr("val"), false))
		case "highlight", "shd":
			props = props.With(schema.Highlight, cmp.Or(highlightOf(rPr.val("highlight")), colourOf(rPr.child("shd").attr("fill"), true)))
		case "vertAlign":
			props = props.With(schema.Script, scriptOf(n.attr("val")))
		}
	}
	return props
}

func scriptOf(value string) string {
	switch value {
	case "superscript":
		return schema.Super
	case "subscript":
		return schema.Sub
	}
	return ""
}

func colourOf(hex string, highlight bool) string {
	if rgb, ok := schema.RGB("#"+hex, highlight); ok {
		return foreign.Colour(rgb, highlight)
	}
	return ""
}

func highlightOf(name string) string {
	name = strings.TrimPrefix(strings.ToLower(name), "dark")
	switch name {
	case "yellow", "green", "cyan", "blue", "red":
		return name
	case "magenta":
		return "purple"
	case "gray", "lightgray", "black":
		return "grey"
	}
	return ""
}

func withAlignment(props piece.Props, pPr *node) piece.Props {
	start, end := schema.Left, schema.Right
	if pPr.child("bidi").isOn() { // to Word, "left" is where the lines start
		start, end = end, start
	}
	switch pPr.val("jc") {
	case "":
		return props
	case "left", "start":
		return props.With(schema.Align, start)
	case "center":
		return props.With(schema.Align, schema.Centre)
	case "right", "end":
		return props.With(schema.Align, end)
	}
	return props.With(schema.Align, schema.Justify)
}

// indentOf returns where a paragraph's first line starts, in points, but for any indent of that line alone.
func indentOf(pPr *node, inherited float64) float64 {
	ind := pPr.child("ind")
	if left := cmp.Or(ind.attr("left"), ind.attr("start")); left != "" {
		return points(left, 20) - points(ind.attr("hanging"), 20)
	}
	return inherited
}

// runFormats returns the properties of a run in a paragraph.
func (r *reader) runFormats(rPr *node) piece.Props {
	if rPr == nil {
		return piece.Props{}
	}
	var props piece.Props
	inCode := r.line.style.name == schema.CodeBlock
	if !inCode { // there, styles of characters only colour the syntax
		props = r.styles.characterLooks(rPr.val("rStyle"))
	}
	props = foreign.WithoutNeedlessOff(withRunFormats(props, rPr), r.line.style.looks)
	if inCode && props.Get(schema.Code) == schema.On {
		props = props.With(schema.Code, "")
	}
	if !r.styles.own {
		props = foreign.Legible(props, r.line.style.looks, &r.lost)
	}
	return props
}

// nameRunLosses names what a run with words has that no property holds.
func (r *reader) nameRunLosses(rPr *node) {
	for _, n := range rPr.elements() {
		switch font := n.attr("ascii"); {
		case n.name == "sz" && n.attr("val") != r.styles.defaults.val("sz"),
			n.name == "rFonts" && font != "" && font != r.styles.defaults.child("rFonts").attr("ascii") && !foreign.IsMonospace(font):
			r.lost.Add(foreign.LostFonts)
		case n.name == "vanish" && n.isOn():
			r.lost.Add(foreign.LostHiding)
		case (n.name == "caps" || n.name == "smallCaps") && n.isOn():
			r.lost.Add("capitals as a format (the letters are as they were typed)")
		}
	}
}
