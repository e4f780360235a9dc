package fromhtml

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

func attr(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func hasAttr(n *html.Node, name string) bool {
	return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
}

func hasClass(n *html.Node, names ...string) bool {
	for class := range strings.FieldsSeq(attr(n, "class")) {
		if slices.Contains(names, class) {
			return true
		}
	}
	return false
}

// classAfter returns the rest of the first class that has a prefix, or "".
func classAfter(n *html.Node, prefix string) string {
	for class := range strings.FieldsSeq(attr(n, "class")) {
		if rest, found := strings.CutPrefix(class, prefix); found {
			return rest
		}
	}
	return ""
}

func isTag(n *html.Node, name string) bool {
	return n != nil && n.Type == html.ElementNode && n.Data == name
}

func textOf(n *html.Node) string {
	var b strings.Builder
	for inner := range n.Descendants() {
		if inner.Type == html.TextNode {
			b.WriteString(inner.Data)
		}
	}
	return b.String()
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func isBlockTag(name string) bool {
	switch name {
	case "p", "div", "section", "article", "aside", "header", "footer", "main", "nav", "address", "center", "body",
		"figure", "figcaption", "details", "summary", "fieldset", "legend", "form", "dialog", "hgroup", "search", "option",
		"h1", "h2", "h3", "h4", "h5", "h6", "pre", "listing", "xmp", "plaintext", "blockquote", "hr",
		"ul", "ol", "menu", "dir", "li", "dl", "dt", "dd", "table", "caption", "tr", "td", "th":
		return true
	}
	return false
}
