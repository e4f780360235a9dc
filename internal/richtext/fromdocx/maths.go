package fromdocx

import (
	"cmp"
	"unicode/utf8"
)

// maths writes the parts of an equation on one line, as they would be typed.
func (r *reader) maths(parent *node, c context) {
	for _, n := range parent.elements() {
		properties := n.child(n.name + "Pr")
		switch n.name {
		case "r":
			r.run(n, c)
		case "f":
			r.operand("", n.child("num"), c)
			if properties.val("type") == "noBar" { // a binomial coefficient, which Word types so
				r.operand("¦", n.child("den"), c)
			} else {
				r.operand("/", n.child("den"), c)
			}
		case "sub", "lim":
			r.operand("_", n, c)
		case "sup":
			r.operand("^", n, c)
		case "rad":
			r.operand("", n.child("deg"), c)
			r.operand("√", n.child("e"), c)
		case "nary":
			r.write(cmp.Or(properties.val("chr"), "∫"), c)
			r.operand("_", n.child("sub"), c)
			r.operand("^", n.child("sup"), c)
			r.write(" ", c)
			r.maths(n.child("e"), c)
		case "d":
			r.write(delimiter(properties, "begChr", "("), c)
			r.mathsJoined(n, "e", delimiter(properties, "sepChr", "|"), c)
			r.write(delimiter(properties, "endChr", ")"), c)
		case "acc":
			r.maths(n, c)
			r.write(cmp.Or(properties.val("chr"), "\u0302"), c)
		case "fName":
			r.maths(n, c)
			r.write(" ", c)
		case "m":
			r.mathsJoined(n, "mr", "; ", c)
		case "eqArr":
			r.mathsJoined(n, "e", "; ", c)
		case "mr":
			r.mathsJoined(n, "e", ", ", c)
		case "oMath":
			r.inline(n, c)
		default:
			if !r.marker(n) && !n.isProperties() {
				r.maths(n, c.under(n))
			}
		}
	}
}

func delimiter(properties *node, name, usual string) string {
	if properties.child(name) == nil {
		return usual
	}
	return properties.val(name)
}

// mathsJoined writes an element's children, with a separator between those of one name.
func (r *reader) mathsJoined(parent *node, name, separator string, c context) {
	before := ""
	for _, n := range parent.children {
		if n.name == name {
			r.write(before, c)
			before = separator
		}
		r.maths(&node{children: []*node{n}}, c)
	}
}

// operand writes an operator and what it applies to, in brackets unless that is one character or one number.
func (r *reader) operand(operator string, n *node, c context) {
	parts, text := 0, ""
	for _, child := range n.elements() {
		if !child.isProperties() {
			parts, text = parts+1, child.child("t").content()
		}
	}
	if parts == 0 {
		return
	}
	r.write(operator, c)
	if parts == 1 && (utf8.RuneCountInString(text) == 1 || number(text, -1) >= 0) {
		r.maths(n, c)
		return
	}
	r.write("(", c)
	r.maths(n, c)
	r.write(")", c)
}
