package editing

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
	"quire/undo"
)

// shown draws a text as it reads: {props:words}, and (props) before a paragraph.
func shown(text piece.Text) string {
	var b strings.Builder
	for p := range schema.Paragraphs(text) {
		if p.From > 0 {
			b.WriteString("¶")
		}
		if p.Props != (piece.Props{}) {
			fmt.Fprintf(&b, "(%s)", values(p.Props))
		}
		plain := restyled(text, p.From, p.To, piece.Props{}, schema.IsParagraph)
		for run := range plain.Runs(p.From, p.To) {
			if words := text.Slice(run.From, run.To); run.Props == (piece.Props{}) {
				b.WriteString(words.String())
			} else {
				fmt.Fprintf(&b, "{%s:%s}", values(run.Props), words)
			}
		}
	}
	return b.String()
}

func values(props piece.Props) string {
	var words []string
	for key, value := range props.All() {
		words = append(words, strings.Replace(value, schema.On, key, 1))
	}
	return strings.Join(words, " ")
}

// A person is a replica, with an undo stack.
type person struct {
	*collab.Replica
	stack undo.Stack
}

func newPerson(id uint64, base piece.Text) *person {
	p := &person{Replica: collab.New(id, base)}
	p.Follow(func(a collab.Applied) {
		if a.Change.ID.Replica == id {
			p.stack.Mine(a.Edit, a.Old, a.Change.Meta)
		} else {
			p.stack.Theirs(a.Edit)
		}
	})
	return p
}

type act func(*person)

func at(from, to int, command func(State) Result) act {
	return func(p *person) {
		s := State{Text: p.Text(), Selections: []Selection{{Anchor: from, Head: to}}, LineEnd: "\n", Rich: true}
		if err := p.Edit(undo.Meta{Step: p.Next()}, command(s).Edits...); err != nil {
			panic(err)
		}
	}
}

func types(from, to int, text string) act {
	return at(from, to, func(s State) Result { return s.Type(text) })
}

func sets(from, to int, key, value string) act {
	if schema.IsParagraph(key) {
		return at(from, to, func(s State) Result { return s.FormatParagraphs(Setting{key, value}) })
	}
	return at(from, to, func(s State) Result { return s.Format(Setting{key, value}) })
}

func undoes(p *person) {
	step, edits := p.stack.Undo()
	_ = p.Edit(undo.Meta{Step: p.Next(), Undoes: step}, edits...)
}

func TestFormattingTogether(t *testing.T) {
	bold, centre := sets(4, 7, schema.Bold, schema.On), sets(9, 9, schema.Align, schema.Centre)
	type round struct{ mine, theirs act }
	for _, c := range []struct {
		name   string
		rounds []round
		want   []string // when my id is the lower, and if it differs, when the higher
	}{
		{"typing inside a bold", []round{{bold, types(5, 5, "X")}}, []string{"one {bold:tXwo}¶three"}},
		{"typing at its start", []round{{bold, types(4, 4, "X")}}, []string{"one X{bold:two}¶three"}},
		{"typing at its end", []round{{bold, types(7, 7, "X")}}, []string{"one {bold:twoX}¶three"}},
		{"overlapping bolds", []round{{bold, sets(0, 5, schema.Bold, schema.On)}}, []string{"{bold:one two}¶three"}},
		{"bold against unbold", []round{{bold, nil}, {sets(0, 7, schema.Bold, schema.On), sets(4, 7, schema.Bold, "")}},
			[]string{"{bold:one }two¶three", "{bold:one two}¶three"}},
		{"two colours", []round{{sets(0, 5, schema.Colour, "red"), sets(4, 7, schema.Colour, "blue")}},
			[]string{"{red:one }{blue:two}¶three", "{red:one t}{blue:wo}¶three"}},
		{"typing after a new link", []round{{sets(0, 3, schema.Link, "url"), types(3, 3, "X")}}, []string{"{url:one}X two¶three"}},
		{"typing after and in a link", []round{{sets(0, 3, schema.Link, "url"), nil}, {types(1, 1, "Y"), types(3, 3, "X")}},
			[]string{"{url:oYne}X two¶three"}},
		{"centring a split", []round{{centre, types(10, 10, "\n")}}, []string{"one two¶(centre)th¶(centre)ree"}},
		{"centring a joined second", []round{{centre, types(7, 8, "")}}, []string{"one twothree"}},
		{"centring a joined first", []round{{sets(0, 0, schema.Align, schema.Centre), types(7, 8, "")}}, []string{"(centre)one twothree"}},
		{"centring an emptied one", []round{{centre, types(8, 13, "")}}, []string{"one two¶(centre)"}},
		{"centring a retyped one", []round{{centre, types(8, 13, "new")}}, []string{"one two¶(centre)new"}},
		{"undo after a peer's change", []round{{sets(0, 7, schema.Colour, "red"), nil}, {nil, sets(4, 7, schema.Colour, "blue")}, {undoes, nil}},
			[]string{"one {blue:two}¶three"}},
	} {
		for order, ids := range [][2]uint64{{1, 2}, {2, 1}} {
			base := piece.FromString("one two\nthree")
			people := []*person{newPerson(ids[0], base), newPerson(ids[1], base)}
			for _, r := range c.rounds {
				for i, do := range []act{r.mine, r.theirs} {
					if do != nil {
						do(people[i])
					}
				}
				for i, p := range people {
					if err := p.Receive(people[1-i].Since(nil)...); err != nil {
						t.Fatal(err)
					}
				}
			}
			for _, p := range people {
				if got, want := shown(p.Text()), c.want[order%len(c.want)]; got != want {
					t.Errorf("%s, ids %v: got %s, want %s", c.name, ids, got, want)
				}
			}
		}
	}
}

// The model keeps an alignment for each paragraph, and none for bytes.
func TestParagraphsReadAsTheyDid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, aligns := newPerson(1, piece.Text{}), []string{""}
		for range 40 {
			text := p.Text().String()
			from := rapid.IntRange(0, len(text)).Draw(t, "from")
			to := rapid.IntRange(from, min(len(text), from+4)).Draw(t, "to")
			first, last := strings.Count(text[:from], "\n"), strings.Count(text[:to], "\n")
			if value := rapid.SampledFrom([]string{"", "", schema.Centre, schema.Right}).Draw(t, "align"); value != "" {
				sets(from, from, schema.Align, value)(p)
				aligns[first] = value
			} else {
				typed, reads := rapid.StringMatching("[ab\n]{0,3}").Draw(t, "typed"), aligns[first]
				if from == 0 || text[from-1] == '\n' {
					reads = aligns[last]
				}
				types(from, to, typed)(p)
				rest := append([]string(nil), aligns[last+1:]...)
				aligns = aligns[:first]
				for range strings.Count(typed, "\n") + 1 {
					aligns = append(aligns, reads)
				}
				aligns = append(aligns, rest...)
			}
			i := 0
			for paragraph := range schema.Paragraphs(p.Text()) {
				if paragraph.Props.Get(schema.Align) != aligns[i] {
					t.Fatalf("%s should read %q", shown(p.Text()), aligns)
				}
				i++
			}
		}
	})
}

func TestWriting(t *testing.T) {
	enter := func(pos int) act { return at(pos, pos, State.NewParagraph) }
	list, bold := sets(0, 0, schema.List, schema.Bullet), sets(0, 3, schema.Bold, schema.On)
	paste := func(from, to, pos int) act {
		return at(pos, pos, func(s State) Result { return s.Paste([]piece.Text{s.Text.Slice(from, to)}) })
	}
	for want, acts := range map[string][]act{
		"(bullet)one¶(bullet)¶two":        {list, enter(3)},
		"(bullet)one¶¶two":                {list, enter(3), enter(4)},
		"(1 bullet)one¶(bullet)¶two":      {list, at(0, 0, func(s State) Result { return s.IndentParagraphs(1) }), enter(3), enter(4)},
		"(heading1)one¶x¶two":             {sets(0, 0, schema.Style, schema.Heading(1)), enter(3), types(4, 4, "x")},
		"{bold:xonex}¶two":                {bold, types(3, 3, "x"), types(0, 0, "x")},
		"{bold:o}¶two":                    {bold, at(1, 3, func(s State) Result { return s.Erase(layout.PrevGrapheme) })},
		"(bullet){bold:one}¶{bold:on}two": {bold, list, paste(0, 2, 4)},
		"(bullet)one¶(bullet)one¶two":     {list, paste(0, 4, 4)},
		"(bullet){bold:o}ne¶two":          {bold, list, at(1, 3, State.ClearFormats)},
		"one¶two":                         {bold, list, at(0, 4, State.ClearFormats)},
		"(mine)one¶two":                   {bold, at(0, 3, func(s State) Result { return DefineStyle(s, "mine", s.Selections[0]) })},
	} {
		p := newPerson(1, piece.FromString("one\ntwo"))
		for _, do := range acts {
			do(p)
		}
		if got := shown(p.Text()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
