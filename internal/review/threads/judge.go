package threads

import (
	"maps"
	"slices"
	"strings"

	"quire/collab"
	"quire/internal/document/reconcile"
	"quire/internal/review/remark"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// judge works out whether a suggestion still fits its words, and what it would make of them.
func (t *Thread) judge(text piece.Text) {
	t.proposed, t.edited, t.reach, t.objects = piece.Text{}, "", 0, nil
	if a := t.anchor(); t.Fit != Unplaced && t.IsOpen() && a != nil && strings.Contains(string(a.Quote), schema.Object) {
		t.objects = objectsIn(text.Slice(t.From, min(t.To, t.From+remark.MaxPassage)))
	}
	if t.Fit == Unplaced || !t.IsOpen() || t.Kind() != remark.Suggestion || len(t.Formats()) > 0 {
		return
	}
	a, offered := t.anchor(), t.Opener.Proposal.Replacement()
	switch now := text.Slice(t.From, t.To); {
	case t.Fit == Gone:
		t.findMade(text, a, offered.String())
		if t.Fit != Gone { // it may offer only other formats for the same words
			t.judge(text)
		}
	case t.isMade(text, a, offered.String()):
		t.Fit = Made
	case now.Len() == len(a.Quote) && now.String() == string(a.Quote):
		t.Fit, t.proposed = Here, inParagraph(offered, t.paragraph(text))
	default:
		t.Fit, t.proposed = merged(string(a.Quote), now, offered)
		if t.Fit == Here {
			t.edited = now.String()
		}
	}
}

// isMade reports whether the text has the offered words already. Someone may have
// typed them, or accepted them in a change that came before its verdict did.
func (t *Thread) isMade(text piece.Text, a *remark.Anchor, offered string) bool {
	quote, before, after := string(a.Quote), string(a.Before), string(a.After)
	if t.To-t.From == len(offered) && text.Slice(t.From, t.To).String() == offered {
		return offered != quote
	}
	at := strings.Index(offered, quote) // words that were only added to are still the thread's range
	if at < 0 || offered == quote {
		return false
	}
	t.reach = len(before) + len(offered) + len(after)
	holds := func(from int, words string) bool {
		return from >= 0 && text.Slice(from, from+len(words)).String() == words
	}
	if holds(t.From-len(before), before+quote+after) && (after != "" || t.To == text.Len()) {
		return false
	}
	added := holds(t.From-at, offered) && !strings.Contains(before+quote+after, offered)
	return added || holds(t.From-at-len(before), before+offered+after) || quote == "" && holds(t.From-len(offered)-len(before), before+offered+after)
}

// findMade puts a suggestion whose words are gone on those that it offers, if they stand in their place.
func (t *Thread) findMade(text piece.Text, a *remark.Anchor, offered string) {
	const near = 8 // bytes of the surroundings that must be as they were
	before, after := string(a.Before[max(0, len(a.Before)-near):]), string(a.After[:min(near, len(a.After))])
	t.reach = len(offered) + near
	from := max(0, t.From-t.reach)
	if at := strings.Index(text.Slice(from, t.To+t.reach).String(), before+offered+after); at >= 0 && !a.Gone && a.Quote != "" && before+offered+after != "" && offered != "" {
		t.From, t.Fit = from+at+len(before), Made
		t.To = t.From + len(offered)
	}
}

// merged returns what a suggestion makes of words that have been edited since, so that accepting it loses none of that.
func merged(quote string, now, offered piece.Text) (Fit, piece.Text) {
	if now.Len() > remark.MaxPassage {
		return Outdated, piece.Text{}
	}
	m := reconcile.Merge(reconcile.Three{Held: piece.FromString(quote), Present: now, File: offered})
	if len(m.Collided)+len(m.Collisions) > 0 || offered.Len() == 0 && !isPartOf(now.String(), quote) {
		return Outdated, piece.Text{}
	} else if len(m.Hunks) == 0 {
		return Made, piece.Text{}
	}
	table := piece.NewTable(now)
	for _, h := range slices.Backward(m.Hunks) {
		_ = table.Apply(piece.Edit{From: h.From, To: h.To, Text: h.Text, Props: now.PropsAt(min(h.From, now.Len()-1))}) // the hunks are this text's
	}
	return Here, table.Snapshot()
}

// isPartOf reports whether deleting bytes can make one text of another.
func isPartOf(part, whole string) bool {
	for i := 0; i < len(whole) && part != ""; i++ {
		if whole[i] == part[0] {
			part = part[1:]
		}
	}
	return part == ""
}

// paragraph returns the properties of the one that a suggestion's words will be in. If it joins two, that has the later's place.
func (t *Thread) paragraph(text piece.Text) piece.Props {
	if strings.Contains(string(t.anchor().Quote), "\n") {
		return schema.Placed(text.PropsAt(t.From), text.PropsAt(t.To))
	}
	return text.PropsAt(t.From)
}

// inParagraph gives words that stay within a paragraph its present formats, which may not be those that they were typed in.
func inParagraph(words piece.Text, paragraph piece.Props) piece.Text {
	if breaks, _ := words.LineAt(words.Len()); breaks > 0 || words.Len() == 0 {
		return words
	}
	keys := maps.Collect(paragraph.All())
	for key := range words.PropsAt(0).All() {
		keys[key] = paragraph.Get(key)
	}
	table := piece.NewTable(words)
	for key, value := range keys {
		if strings.HasPrefix(key, collab.ParagraphPrefix) {
			_ = table.Apply(piece.Edit{To: words.Len(), Key: key, Value: value}) // that is all of it
		}
	}
	return table.Snapshot()
}

// formatEdits returns those of a suggestion of formats, in a text of some length.
func (t *Thread) formatEdits(length int) (edits []piece.Edit) {
	for _, f := range t.Formats() {
		e := piece.Edit{From: t.From, To: t.To, Key: f.Key, Value: f.Value}
		if e.To == length && strings.HasPrefix(f.Key, collab.ParagraphPrefix) {
			e.To++ // the last paragraph ends in the virtual newline
		}
		edits = append(edits, e)
	}
	return edits
}
