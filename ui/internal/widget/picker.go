package widget

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sahilm/fuzzy"

	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// pageRows is how far PgUp and PgDn move. It is fixed, so that what a key
// chooses does not depend on whether a frame was drawn before it.
const pageRows = 10

// An Item is one row of a Picker. Only its Label is searched.
type Item struct {
	Label  string
	Detail string // Shown at the right, such as a command's key.
}

// A Picker is a list that typing narrows. If any item matches, one of them is chosen.
type Picker struct {
	Fallback func(typed string) string // if set, gives what to look for when nothing matches all that is typed

	title   string
	prompt  Prompt
	items   []Item
	matches []fuzzy.Match // best first
	chosen  int           // index in matches
}

// NewPicker returns a picker that lists all the items in order, with the first one chosen.
func NewPicker(title string, items []Item) *Picker {
	p := &Picker{title: title, prompt: Prompt{Label: "› "}, items: items}
	p.filter()
	return p
}

// SetItems replaces the items, and keeps what has been typed.
func (p *Picker) SetItems(items []Item) {
	p.items = items
	p.filter()
}

// Text returns what has been typed.
func (p *Picker) Text() string { return p.prompt.Text() }

// Chosen returns the index of the chosen item, among those given to NewPicker.
func (p *Picker) Chosen() (index int, ok bool) {
	if len(p.matches) == 0 {
		return 0, false
	}
	return p.matches[p.chosen].Index, true
}

// Handle applies a key or a paste. Enter is Accepted only if an item is chosen.
func (p *Picker) Handle(ev input.Event) Outcome {
	n := max(len(p.matches), 1)
	switch ev.Key {
	case "Up", "Shift+Tab":
		p.chosen = (p.chosen + n - 1) % n
	case "Down", "Tab":
		p.chosen = (p.chosen + 1) % n
	case "PgUp":
		p.chosen = max(p.chosen-pageRows, 0)
	case "PgDn":
		p.chosen = min(p.chosen+pageRows, n-1)
	case "Enter":
		if len(p.matches) > 0 {
			return Accepted
		}
	default:
		before := p.Text()
		outcome := p.prompt.Handle(ev)
		if p.Text() != before {
			p.filter()
		}
		return outcome
	}
	return Changed
}

// KeysFor returns the keys that a gesture stands for, on a picker drawn in area.
// A click takes a row, or outside the box cancels. The wheel stops at each end.
func (p *Picker) KeysFor(area screen.Rect, m input.Mouse) []input.Key {
	box, list, bordered := p.place(area)
	row := firstShown(p.chosen, len(p.matches), list.H) + m.Y - list.Y
	switch {
	case m.Action == input.WheelUp && p.chosen > 0:
		return []input.Key{"Up"}
	case m.Action == input.WheelDown && p.chosen+1 < len(p.matches):
		return []input.Key{"Down"}
	case !m.Clicks():
	case !box.Contains(m.X, m.Y):
		return []input.Key{"Esc"}
	case bordered && m.Y == fieldIn(box).Y:
		return p.prompt.KeysTo(fieldIn(box), m.X)
	case list.Contains(m.X, m.Y) && row < p.chosen:
		return append(slices.Repeat([]input.Key{"Up"}, p.chosen-row), "Enter")
	case list.Contains(m.X, m.Y) && row < len(p.matches):
		return append(slices.Repeat([]input.Key{"Down"}, row-p.chosen), "Enter")
	}
	return nil
}

// filter ranks the items: an exact match, then prefixes, then whole substrings, then the rest, each by score.
func (p *Picker) filter() {
	p.chosen, p.matches = 0, nil
	query := strings.TrimSpace(p.Text())
	if query == "" {
		for i := range p.items {
			p.matches = append(p.matches, fuzzy.Match{Index: i})
		}
		return
	}
	p.matches = fuzzy.FindFromNoSort(query, labels(p.items))
	if len(p.matches) == 0 && p.Fallback != nil {
		query = p.Fallback(query)
		p.matches = fuzzy.FindFromNoSort(query, labels(p.items))
	}
	ranks := make([]int, len(p.items))
	for i := range p.matches {
		ranks[p.matches[i].Index] = rank(&p.matches[i], strings.ToLower(query))
	}
	slices.SortStableFunc(p.matches, func(a, b fuzzy.Match) int {
		return cmp.Or(cmp.Compare(ranks[a.Index], ranks[b.Index]), cmp.Compare(b.Score, a.Score))
	})
}

// rank is lower for a better kind of match. Where the label holds the query
// whole, it marks that run, since the fuzzy search may have preferred scattered letters.
func rank(m *fuzzy.Match, query string) int {
	label := strings.ToLower(m.Str)
	at := strings.Index(label, query)
	if at >= 0 && len(label) == len(m.Str) {
		m.MatchedIndexes = m.MatchedIndexes[:0]
		for i := range query {
			m.MatchedIndexes = append(m.MatchedIndexes, at+i)
		}
	}
	switch {
	case label == query:
		return 0
	case at == 0:
		return 1
	case at > 0:
		return 2
	}
	return 3
}

type labels []Item

func (l labels) Len() int            { return len(l) }
func (l labels) String(i int) string { return l[i].Label }
