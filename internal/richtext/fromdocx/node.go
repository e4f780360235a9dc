package fromdocx

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
)

// A node is an element. Its methods take nil as one that is missing.
type node struct {
	name     string
	attrs    []xml.Attr
	children []*node
	text     []byte
}

// attr prefers an attribute with a prefix, since a shape may have both id and r:id.
func (n *node) attr(name string) (value string) {
	if n == nil {
		return ""
	}
	for _, a := range n.attrs {
		if a.Name.Local == name && a.Name.Space == "" {
			value = a.Value
		} else if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return value
}

func (n *node) elements() []*node {
	if n == nil {
		return nil
	}
	return n.children
}

func (n *node) first() *node {
	if len(n.elements()) == 0 {
		return nil
	}
	return n.children[0]
}

func (n *node) child(name string) *node {
	for _, c := range n.elements() {
		if c.name == name {
			return c
		}
	}
	return nil
}

// all returns the outermost elements of a name, at any depth.
func (n *node) all(name string) []*node { return n.appendAll(nil, name) }

func (n *node) appendAll(found []*node, name string) []*node {
	for _, c := range n.elements() {
		if c.name == name {
			found = append(found, c)
		} else {
			found = c.appendAll(found, name)
		}
	}
	return found
}

func (n *node) val(child string) string { return n.child(child).attr("val") }

func (n *node) content() string {
	if n == nil {
		return ""
	}
	return string(n.text)
}

// isOn reports whether a switch is there, and not turned off.
func (n *node) isOn() bool { return n != nil && !isOff(n.attr("val")) }

func isOff(value string) bool {
	return value == "0" || value == "false" || value == "off" || value == "none"
}

func isTrue(value string) bool { return value != "" && !isOff(value) }

func (n *node) isProperties() bool {
	return strings.HasSuffix(n.name, "Pr") || n.name == "tblGrid" || n.name == "tblPrEx"
}

// words returns the text of an element with no formats. Each paragraph is a line.
func (n *node) words() string {
	var b strings.Builder
	n.writeWords(&b)
	return strings.TrimSpace(b.String())
}

func (n *node) writeWords(b *strings.Builder) {
	for _, c := range n.elements() {
		switch {
		case c.name == "t":
			b.Write(c.text)
		case c.name == "v": // a label or a value of a chart
			b.WriteString(c.content() + " ")
		case !c.isProperties():
			b.WriteString(characterOf(c))
			c.writeWords(b)
		}
		if c.name == "p" || c.name == "ser" {
			b.WriteByte('\n')
		}
	}
}

func number(value string, otherwise int) int {
	n, err := strconv.ParseInt(value, 10, 32)
	if err != nil {
		return otherwise
	}
	return int(n)
}

// points returns a length. One with no unit is counted in a given fraction of a point.
func points(value string, perPoint float64) float64 {
	scale := 1 / perPoint
	for _, u := range [...]struct {
		unit   string
		points float64
	}{{"pt", 1}, {"in", 72}, {"cm", 72 / 2.54}, {"mm", 72 / 25.4}, {"pc", 12}, {"pi", 12}, {"px", 0.75}} {
		if digits, found := strings.CutSuffix(value, u.unit); found {
			value, scale = digits, u.points
		}
	}
	n, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(n) || math.Abs(n*scale) > 1e6 {
		return 0
	}
	return n * scale
}
