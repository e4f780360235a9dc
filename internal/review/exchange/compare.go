package exchange

import (
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Compare returns all that was done to a text, as threads on it. It is given the text as it was sent, what came back
// before its tracked changes, and the threads on that. Changes that were not tracked are credited to an editor.
func Compare(sent, back piece.Text, tracked []Thread, editor blocks.Message) (all []Thread) {
	var untracked []Thread
	a := align(back, sent)
	changes := slices.DeleteFunc(slices.Clone(tracked), func(t Thread) bool { return !t.Suggestion || len(t.Formats) > 0 })
	for gaps := a; len(gaps) > 0 || len(changes) > 0; {
		if len(changes) > 0 && (len(gaps) == 0 || changes[0].To < gaps[0].from || changes[0].To == gaps[0].from && changes[0].From < changes[0].To) {
			t := changes[0]
			t.From, t.To, _ = a.find(t.From, t.To)
			all, changes = append(all, t), changes[1:]
			continue
		}
		// A tracked change in words that were also changed otherwise is one suggestion with those.
		t, g, n := Thread{Message: editor, Suggestion: true}, gaps[0], 0
		for gaps = gaps[1:]; ; {
			if n < len(changes) && (changes[n].From < g.to || changes[n].To <= g.to) {
				before, after := max(0, g.from-changes[n].From), max(0, changes[n].To-g.to)
				g, n = gap{g.from - before, g.to + after, g.newFrom - before, g.newTo + after}, n+1
			} else if len(gaps) > 0 && gaps[0].from < g.to {
				g.newTo, g.to = gaps[0].newTo+max(0, g.to-gaps[0].to), max(g.to, gaps[0].to)
				gaps = gaps[1:]
			} else {
				break
			}
		}
		for _, c := range changes[:n] {
			t.Words, g.from = join(join(t.Words, back.Slice(g.from, c.From)), c.Words), c.To
			t.Message, t.Replies = c.Message, append(t.Replies, c.Replies...)
		}
		t.From, t.To, t.Words = g.newFrom, g.newTo, join(t.Words, back.Slice(g.from, g.to))
		if n == 0 {
			untracked = append(untracked, t)
		} else {
			all, changes = append(all, t), changes[n:]
		}
	}
	all = append(all, withoutMovedBreaks(sent, untracked)...)
	for _, t := range tracked {
		if !t.Suggestion || len(t.Formats) > 0 {
			t.From, t.To, _ = a.find(t.From, t.To)
			all = append(all, t)
		}
	}
	all = append(all, reformatted(sent, back, a, editor)...)
	slices.SortStableFunc(all, inTextOrder)
	return all
}

// reformatted suggests the formats that words have come back with. It leaves out colours and indents, which programs round as they save.
func reformatted(sent, back piece.Text, a alignment, editor blocks.Message) (all []Thread) {
	last := map[remark.Property]int{} // the suggestion of each that may go on
	suggest := func(from, to int, was, now piece.Props, keys ...string) {
		for _, key := range keys {
			f := remark.Property{Key: key, Value: now.Get(key)}
			if i, known := last[f]; from >= to || looksTheSame(was, f) {
				continue
			} else if known && all[i].To == from {
				all[i].To = to
			} else {
				last[f], all = len(all), append(all, Thread{From: from, To: to, Message: editor, Suggestion: true, Formats: []remark.Property{f}})
			}
		}
	}
	from, shift := 0, 0
	for _, g := range append(slices.Clip(a), gap{from: back.Len()}) {
		for run := range back.Runs(from, g.from) {
			for old := range sent.Runs(run.From+shift, run.To+shift) {
				suggest(old.From, old.To, old.Props, run.Props, schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Script, schema.Link)
			}
		}
		from, shift = g.to, g.newTo-g.to
	}
	for p := range schema.Paragraphs(back) {
		at, _, intact := a.find(p.From, min(p.From+1, back.Len()))
		if old := schema.ParagraphAt(sent, at); intact && old.From == at && p.From < p.To {
			end := min(old.To+1, sent.Len())
			suggest(old.From, end, old.Props, p.Props, schema.Style, schema.List, schema.Task)
			if old.Props.Get(schema.Align) != p.Props.Get(schema.Align) && isRealigned(sent, old, p.Props) {
				suggest(old.From, end, old.Props, p.Props, schema.Align)
			}
		}
	}
	return all
}

// A translator gives the cells and footnotes of a text that has been through another program their ids in the original.
type translator struct {
	ids map[string]string // by the kind of id, and its value there
	tag string            // for those that are new
}

func (x translator) id(kind, value string) string {
	if known := x.ids[kind+value]; known != "" {
		return known
	}
	return value + x.tag
}

func (x translator) props(props piece.Props) piece.Props {
	if c := schema.CellOf(props); c.Table != "" {
		props = props.With(schema.InCell, schema.Cell{Table: x.id("table", c.Table), Row: x.id("row"+c.Table+".", c.Row), Column: x.id("column"+c.Table+".", c.Column)}.String())
	}
	for _, key := range []string{schema.InNote, schema.NoteMark} {
		if id := props.Get(key); id != "" {
			props = props.With(key, x.id("note", id))
		}
	}
	return props
}

// Fit gives the words of suggestions on a text the ids that their cells and footnotes have in it, and the formats of the paragraphs that
// they join. They came from back, and new ids get a tag.
func Fit(all []Thread, text, back piece.Text, tag string) {
	x, a := translator{map[string]string{}, tag}, align(back, text)
	for p := range schema.Paragraphs(back) {
		at, _, intact := a.find(p.To, min(p.To+1, back.Len()))
		if theirs, ours := p.Place(), schema.ParagraphAt(text, at).Place(); intact && theirs != (schema.Place{}) {
			x.ids["table"+theirs.Table], x.ids["note"+theirs.Note] = ours.Table, ours.Note
			x.ids["row"+theirs.Table+"."+theirs.Row], x.ids["column"+theirs.Table+"."+theirs.Column] = ours.Row, ours.Column
		}
	}
	for i, t := range all {
		if t.Words.Len() > 0 {
			all[i].Words = x.fit(t, text)
		}
	}
}

func (x translator) fit(t Thread, text piece.Text) piece.Text {
	words, runs := t.Words.String(), slices.Collect(t.Words.Runs(0, t.Words.Len()))
	here, end := schema.ParagraphAt(text, t.From), schema.ParagraphAt(text, t.To)
	oneLine := schema.ParagraphAt(t.Words, 0).To == len(words)
	for i := range runs {
		props := &runs[i].Props
		*props = x.props(*props)
		if oneLine {
			*props = schema.Over(here.Props, schema.Only(*props, schema.IsCharacter))
		}
	}
	// No suggestion can give the text's last newline a place, so a new last cell or footnote brings its own.
	if last := runs[len(runs)-1].Props; t.To == text.Len() && !oneLine && schema.PlaceOf(last) != end.Place() && words[len(words)-1] != '\n' {
		words, runs = words+"\n", append(runs, piece.Run{From: len(words), To: len(words) + 1, Props: schema.Only(last, schema.IsParagraph)})
	}
	fitted, _ := piece.FromRuns(words, runs) // they are its own
	return fitted
}

// Plain makes suggestions fit a text that has no formats, and whose paragraphs are parted by a separator.
func Plain(all []Thread, separator string) {
	for i, t := range all {
		if len(t.Formats) > 0 {
			all[i] = t.asComment()
		} else {
			all[i].Words = piece.FromString(strings.NewReplacer("\n", separator, schema.Object, "").Replace(t.Words.String()))
		}
	}
}
