package fromdocx

import (
	"cmp"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
)

const levels = 9 // of a list in Word

type numbering struct{ byID map[string]*wordList }

// A wordList is a w:num. Those of one definition count on from each other.
type wordList struct {
	levels   [levels]listLevel
	restarts [levels]bool // the level's next item has its first number
	counter  *counter
}

type listLevel struct {
	format, marker, style string
	start                 int
}

type counter struct {
	last    [levels]int
	started [levels]bool
}

func readNumbering(root *node) *numbering {
	definitions, byStyle := map[string]*wordList{}, map[string]*wordList{}
	all := root.all("abstractNum")
	for _, n := range all {
		list := &wordList{counter: &counter{}}
		list.setLevels(n)
		definitions[n.attr("abstractNumId")], byStyle[n.val("styleLink")] = list, list
	}
	for _, n := range all {
		if link := n.val("numStyleLink"); link != "" && byStyle[link] != nil {
			definitions[n.attr("abstractNumId")] = byStyle[link]
		}
	}
	found := &numbering{map[string]*wordList{}}
	for _, n := range root.all("num") {
		definition := definitions[n.val("abstractNumId")]
		if definition == nil {
			continue
		}
		list := *definition
		list.setLevels(n)
		for _, override := range n.all("lvlOverride") {
			if start, at := number(override.val("startOverride"), -1), levelOf(override.attr("ilvl")); start >= 0 {
				list.levels[at].start, list.restarts[at] = start, true
			}
		}
		found.byID[n.attr("numId")] = &list
	}
	return found
}

func levelOf(value string) int { return min(max(number(value, 0), 0), levels-1) }

func (l *wordList) setLevels(parent *node) {
	for _, n := range parent.all("lvl") {
		marker := n.val("lvlText")
		if n.child("lvlText") == nil || len(marker) > 255 {
			marker = "•"
		}
		l.levels[levelOf(n.attr("ilvl"))] = listLevel{cmp.Or(n.val("numFmt"), "decimal"), marker, n.val("pStyle"), number(n.val("start"), 1)}
	}
}

// An item is a paragraph's place in a list. The zero value is no list.
type item struct {
	list         *wordList
	level, depth int
	fromStyle    bool
}

func (n *numbering) itemOf(pPr *node, s *style) item {
	numPr := pPr.child("numPr")
	id := cmp.Or(numPr.val("numId"), s.list)
	list := n.byID[id]
	if list == nil || id == "0" {
		return item{}
	}
	it := item{list: list, level: levelOf(cmp.Or(numPr.val("ilvl"), s.level)), fromStyle: id == s.list}
	for at, level := range list.levels {
		if numPr.child("ilvl") == nil && level.style != "" && level.style == s.id {
			it.level = at
		}
	}
	it.depth = it.level
	if strings.HasPrefix(s.wordName, "list ") { // "List Bullet 2" is a list of its own, which only looks nested
		it.depth = max(it.level, number(s.wordName[len(s.wordName)-1:], 1)-1)
	}
	return it
}

// kind returns "" for a paragraph with no marker, which is how some programs continue an item.
func (it item) kind() string {
	switch level := it.list.levels[it.level]; {
	case level.format == "":
		return schema.Bullet
	case level.format == "none" || strings.TrimSpace(level.marker) == "":
		return ""
	case level.format == "bullet":
		return schema.Bullet
	}
	return schema.Number
}

func (it item) task() string {
	for _, c := range it.list.levels[it.level].marker {
		switch c {
		case '\uf0a8': // in Wingdings
			return schema.ToDo
		case '\uf0fd', '\uf0fe':
			return schema.Done
		}
		if task := foreign.TaskOf(c); task != "" {
			return task
		}
	}
	return ""
}

// next counts an item, and returns its number.
func (it item) next() int {
	c := it.list.counter
	c.last[it.level]++
	if !c.started[it.level] || it.list.restarts[it.level] {
		c.last[it.level] = it.list.levels[it.level].start
	}
	c.started[it.level], it.list.restarts[it.level] = true, false
	clear(c.started[it.level+1:])
	return min(max(c.last[it.level], 0), blocks.MaxNumber)
}

// label returns the marker of the item that was counted last, such as "2.1".
func (it item) label() string {
	label := it.list.levels[it.level].marker
	for at, level := range it.list.levels {
		n := level.start
		if it.list.counter.started[at] {
			n = it.list.counter.last[at]
		}
		label = strings.ReplaceAll(label, "%"+strconv.Itoa(at+1), numeral(n, level.format))
	}
	return label
}

func numeral(n int, format string) string {
	written := strconv.Itoa(n)
	if strings.HasSuffix(format, "Letter") && 0 < n && n <= 26 {
		written = string(rune('a' + n - 1))
	} else if strings.HasSuffix(format, "Roman") && 0 < n && n < 40 {
		written = strings.Repeat("x", n/10) + [...]string{"", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"}[n%10]
	}
	if strings.HasPrefix(format, "upper") {
		return strings.ToUpper(written)
	}
	return written
}
