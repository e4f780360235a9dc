package fromhtml

import (
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func (r *reader) list(n *html.Node, c context) {
	list := blocks.List{Numbered: n.Data == "ol", Start: 1, Loose: !r.own && isLoose(n)}
	if start, err := strconv.Atoi(attr(n, "start")); err == nil && 0 <= start && start <= blocks.MaxNumber {
		list.Start = start
	}
	if list.Numbered && strings.ContainsAny(attr(n, "type"), "aAiI") {
		r.lost.Add(foreign.LostLetters)
	}
	if name := classAfter(n, "lst-kix_"); name != "" && !c.inList {
		r.googleList(n, list, name, c)
		return
	}
	in, ok := r.out.List(c.in, list)
	if !ok {
		r.lost.Add("the nesting of lists more than 8 deep")
		in = c.in
	}
	c.in, c.inList = in, true
	for item := range n.ChildNodes() {
		if !isTag(item, "li") || r.notes.byNode[item] != nil {
			r.node(item, c) // many editors put a nested list beside its item
			continue
		}
		r.endParagraph()
		r.out.StartItem(in)
		if checked := attr(item, "aria-checked"); checked != "" {
			r.out.MakeTask(checked == "true")
		}
		r.line.isItem = true
		r.node(item, c)
		r.out.EndItem(in)
		r.line.isItem = false
	}
	r.endParagraph()
}

// isLoose reports whether a list's first item is a paragraph, which is how Markdown shows blank lines between items.
func isLoose(list *html.Node) bool {
	for item := range list.ChildNodes() {
		for n := range item.ChildNodes() {
			if n.Type == html.ElementNode || strings.TrimSpace(n.Data) != "" {
				return isTag(n, "p") && len(n.Attr) == 0
			}
		}
	}
	return false
}

func withDepth(props piece.Props, depth int) piece.Props {
	if depth <= 0 {
		return props.With(schema.Indent, "")
	}
	return props.With(schema.Indent, strconv.Itoa(min(depth, schema.MaxIndent)))
}

// startFlatItem makes the next paragraph an item, for the programs that give its depth as a number.
func (r *reader) startFlatItem(list blocks.List, depth int) {
	item := withDepth(piece.Props{}.With(schema.List, schema.Bullet), depth)
	if list.Numbered {
		item = item.With(schema.List, schema.Number)
	}
	if list.Numbered && list.Start != 1 {
		item = item.With(schema.Start, strconv.Itoa(list.Start))
	}
	r.line.item, r.line.isItem = item, true
}

// googleList reads one stretch of a list that Google Docs exported. Its name ends in its depth.
func (r *reader) googleList(n *html.Node, list blocks.List, name string, c context) {
	depth, _ := strconv.Atoi(name[strings.LastIndexByte(name, '-')+1:])
	for item := range n.ChildNodes() {
		r.startFlatItem(list, depth)
		r.node(item, c)
		r.endParagraph()
	}
	r.line.item, r.line.isItem = piece.Props{}, false
}

// wordItem reads a paragraph that Word exported from a list. Its marker is text, and its place is like "l0 level2 lfo1".
func (r *reader) wordItem(n *html.Node, place string, c context) {
	_, level, _ := strings.Cut(place, "level")
	depth, _ := strconv.Atoi(level[:min(len(level), 1)])
	list := blocks.List{Start: 1}
	for inner := range n.Descendants() {
		if inner.Type != html.ElementNode || r.declarationsOf(inner)["mso-list"] != "ignore" {
			continue
		}
		marker := oneLine(textOf(inner))
		start, err := strconv.Atoi(strings.Trim(marker, ".()"))
		list.Numbered = err == nil || strings.ContainsAny(marker, ".)")
		if err == nil {
			list.Start = start
		} else if list.Numbered {
			r.lost.Add(foreign.LostLetters)
		}
		break
	}
	if !c.inList {
		r.startFlatItem(list, depth-1)
	}
	r.contents(n, c)
	r.line.item, r.line.isItem = piece.Props{}, false
}
