package schema

import (
	"iter"
	"strconv"

	"quire/piece"
)

// longestList is how many paragraphs Items.Number counts back.
const longestList = 2000

// Items numbers those of a text's lists, and remembers what it has counted. The zero value is ready.
type Items struct{ known map[int]int }

// Number returns that of the item that starts at a position, or far into a list, "#". The
// functions give the start of the paragraph that holds a position, and the formats in force at a start.
func (l *Items) Number(start int, startOf func(pos int) int, formats func(start int) piece.Props) string {
	n := 1
	depth, place := IndentOf(formats(start)), PlaceOf(formats(start))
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
		if IndentOf(props) < depth || props.Get(List) != Number {
			break
		}
		if known, ok := l.known[at]; ok {
			n += known
			break
		}
		n++
	}
	if l.known == nil {
		l.known = map[int]int{}
	}
	if n <= longestList { // so that what is remembered never changes what is shown
		l.known[start] = n
	}
	return strconv.Itoa(n)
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
