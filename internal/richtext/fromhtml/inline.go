package fromhtml

import (
	"cmp"
	"encoding/base64"
	"math"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const lostUnsafe = "unsafe addresses (their words are kept)"

func (r *reader) inline(n *html.Node, css declarations, c context) {
	switch css["display"] {
	case "block", "flex", "grid", "list-item", "table", "table-row", "table-cell": // its words do not run on from others
		r.space(c)
		defer r.space(c)
	}
	switch n.Data {
	case "br":
		if css["break-before"] == "" && !hasClass(n, "Apple-interchange-newline") {
			r.lineBreak(c)
		}
		return
	case "a":
		r.link(n, c)
		return
	case "img":
		r.picture(n, css, c)
	case "input":
		r.input(n, c)
	case "q":
		r.emit(blocks.Span{Text: "“"}, c)
		defer r.emit(blocks.Span{Text: "”"}, c)
	case "rp":
		return
	case "rt":
		r.emit(blocks.Span{Text: "("}, c)
		defer r.emit(blocks.Span{Text: ")"}, c)
	case "math":
		r.lost.Add(foreign.LostMaths)
	case "svg":
		r.lost.Add("drawings in SVG (their words are kept)")
	case "text", "button", "textarea":
		r.space(c)
		defer r.space(c)
	case "video", "audio", "iframe", "embed", "object", "canvas":
		r.lost.Add("video, sound and embedded pages")
	}
	if css["mso-list"] != "ignore" && n.Data != "iframe" { // the first is the marker of one of Word's items
		r.children(n, c)
	}
}

func (r *reader) link(n *html.Node, c context) {
	if r.noteMark(n, c) || r.notes.isBackLink(n) {
		return
	}
	address := withoutRedirection(strings.TrimSpace(attr(n, "href")))
	if !blocks.IsSafeAddress(address) {
		r.lost.Add(lostUnsafe)
	} else if address != "" {
		if plain, err := url.PathUnescape(address); err == nil && address[0] == '#' {
			address = strings.ToValidUTF8(plain, "\ufffd")
		}
		c.formats = c.formats.With(schema.Link, address).With(schema.LinkTitle, oneLine(attr(n, "title")))
		r.made += len(attr(n, "title")) * countNodes(n)
	}
	r.children(n, c)
}

func countNodes(n *html.Node) (count int) {
	for range n.Descendants() {
		count++
	}
	return count
}

// withoutRedirection undoes what Google Docs does to each link that it exports.
func withoutRedirection(address string) string {
	if query, found := strings.CutPrefix(address, "https://www.google.com/url?"); found {
		values, _ := url.ParseQuery(query) // it returns those that it could read
		return strings.ToValidUTF8(cmp.Or(values.Get("q"), address), "\ufffd")
	}
	return address
}

func (r *reader) input(n *html.Node, c context) {
	switch kind := strings.ToLower(attr(n, "type")); {
	case kind == "checkbox" && hasAttr(n, "checked"):
		r.emit(blocks.Span{Text: "☒"}, c)
	case kind == "checkbox":
		r.emit(blocks.Span{Text: "☐"}, c)
	case kind != "hidden":
		r.lost.Add("the controls of forms")
		if kind != "password" && kind != "radio" {
			r.text(attr(n, "value"), c)
		}
	}
}

func (r *reader) picture(n *html.Node, css declarations, c context) {
	address, description := strings.TrimSpace(attr(n, "src")), oneLine(attr(n, "alt"))
	switch {
	case strings.EqualFold(address[:min(len(address), 5)], "data:"):
		s, err := r.out.AddPicture(dataOf(address), description, piece.Props{})
		if err != nil {
			r.lost.Add(foreign.LostPicture(err))
			break
		}
		if width := math.Round(points(cmp.Or(css["width"], attr(n, "width")))); width > 0 {
			s.Props = s.Props.With(schema.PictureWidth, strconv.Itoa(int(width)))
		}
		r.emit(s, c)
		return
	case !blocks.IsSafeAddress(address):
		r.lost.Add(lostUnsafe)
	case address != "":
		r.emit(blocks.Span{Text: imageSource(description, address), Props: piece.Props{}.With(schema.Source, schema.On)}, c)
		return
	}
	r.emit(blocks.Span{Text: description}, c)
}

// dataOf returns the bytes in a data: address, or nil if they cannot be read.
func dataOf(address string) []byte {
	kind, payload, _ := strings.Cut(address, ",")
	payload, err := url.PathUnescape(payload)
	if err != nil {
		return nil
	} else if !strings.HasSuffix(strings.ToLower(kind), ";base64") {
		return []byte(payload)
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(payload), ""), "="))
	if err != nil {
		return nil
	}
	return data
}

// imageSource returns the Markdown for a picture, escaped so that it means nothing else.
func imageSource(description, address string) string {
	var b strings.Builder
	b.WriteString("![")
	for _, c := range description {
		if strings.ContainsRune("\\`*_[]<~&", c) {
			b.WriteByte('\\')
		}
		b.WriteRune(c)
	}
	b.WriteString("](")
	for i, c := range []byte(address) {
		switch rest := address[i:min(len(address), i+40)]; {
		case c <= ' ' || c == '<' || c == '>':
			b.WriteString(url.PathEscape(string(rune(c))))
		case c == '(' || c == ')' || c == '\\' || c == '&' && strings.Contains(rest, ";"):
			b.Write([]byte{'\\', c})
		default:
			b.WriteByte(c)
		}
	}
	return b.String() + ")"
}
