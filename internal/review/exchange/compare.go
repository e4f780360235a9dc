package exchange

import (
	"slices"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Compare returns all that was done to a text, as threads on it. It is given the text as it was sent, what came back
// before its tracked changes, and the threads on that. Changes that were not tracked are credited to an editor.
func Compare(sent, back piece.Text, tracked []Thread, editor blocks.Message) (all []Thread) {
	var untracked []Thread
	a, words := align(back, sent), closed(back)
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
		gaps = gaps[1:]
		// Words that were typed after a deleted cell or footnote do not take its place.
		for !g.whole || g.from < g.to || len(changes) > 0 && changes[0].From < g.from {
			if n < len(changes) && (changes[n].From < g.to || changes[n].To <= g.to) {
				before, after := max(0, g.from-changes[n].From), max(0, changes[n].To-g.to)
				g, n = gap{from: g.from - before, to: g.to + after, newFrom: g.newFrom - before, newTo: g.newTo + after}, n+1
			} else if len(gaps) > 0 && gaps[0].from < g.to {
				g.newTo, g.to = gaps[0].newTo+max(0, g.to-gaps[0].to), max(g.to, gaps[0].to)
				gaps = gaps[1:]
			} else {
				break
			}
		}
		for _, c := range changes[:n] {
			t.Words, g.from = join(join(t.Words, words.Slice(g.from, c.From)), c.Words), c.To
			t.Message, t.Replies = c.Message, append(t.Replies, c.Replies...)
		}
		t.From, t.To, t.Words = g.newFrom, g.newTo, join(t.Words, words.Slice(g.from, g.to))
		switch {
		case n > 0:
			all, changes = append(all, t), changes[n:]
		case t.From < t.To || t.Words.Len() > 0: // otherwise it is only a leap
			untracked = append(untracked, t)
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
		for run := range back.Runs(min(from, back.Len()), min(g.from, back.Len())) {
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
