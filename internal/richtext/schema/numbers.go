package schema

import (
	"iter"
	"strconv"

	"quire/piece"
)

// longestList is how many paragraphs Items.Number counts back.
const longestList = 2000

// highestStart is CommonMark's limit, which exports keep to.
const highestStart = 999_999_999

// Items numbers those of a text's lists, and remembers what it has counted. The zero value is ready.
type Items struct{ known map[int]item }

// An item has so many before it in a list that starts at some number.
type item struct{ before, start int }

// Number returns that of the item that starts at a position, or far into a list, "#". The
// functions give the start of the paragraph that holds a position, and the formats in force at a start.
func (l *Items) Number(start int, startOf func(pos int) int, formats func(start int) piece.Props) string {
	own := formats(start)
	depth, place, it := IndentOf(own), PlaceOf(own), item{start: startOfList(own)}
	for at, steps := start, 0; at > 0; steps++ {
		if steps == longestList {
			return "#"
		}
		at = startOf(at - 1)
		props := formats(at)
		if PlaceOf(props) != place {
			break
		} else if IndentOf(props) > depth {
			continue
		}
		if IndentOf(props) < depth || props.Get(List) != Number || props.Get(Group) != own.Get(Group) {
			break
		}
		if known, ok := l.known[at]; ok {
			it = item{it.before + 1 + known.before, known.start}
			break
		}
		it = item{it.before + 1, startOfList(props)}
	}
	if l.known == nil {
		l.known = map[int]item{}
	}
	if it.before < longestList { // so that what is remembered never changes what is shown
		l.known[start] = it
	}
	return strconv.Itoa(it.start + it.before)
}

// startOfList returns the number that a list's first item asks for, as exports read it.
func startOfList(first piece.Props) int {
	if n := Count(first, Start); n > 0 && n <= highestStart || first.Get(Start) == "0" {
		return n
	}
	return 1
}

// NoteNumbers returns those of the footnotes by their ids, given a text's objects.
func NoteNumbers(objects []Found) map[string]int {
	numbers := map[string]int{}
	for _, o := range objects {
		if id := o.Props.Get(NoteMark); id != "" && numbers[id] == 0 {
			numbers[id] = len(numbers) + 1
		}
	}
	return numbers
}

// Headings yields each that a table of contents lists, with its level.
func Headings(text piece.Text) iter.Seq2[int, Paragraph] {
	return func(yield func(int, Paragraph) bool) {
		done := 0
		for run := range text.Runs(0, text.Len()) {
			level := HeadingLevel(run.Props.Get(Style))
			for level > 0 && level <= 3 && done < run.To {
				from := max(run.From, done)
				p := ParagraphAt(text, from)
				done = p.To + 1
				if p.From == from && p.From < p.To && p.Place() == (Place{}) && !yield(level, p) {
					return
				}
			}
		}
	}
}
