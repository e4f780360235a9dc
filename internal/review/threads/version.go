package threads

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"quire/collab"
	"quire/internal/document/reconcile"
	"quire/internal/review/remark"
	"quire/internal/text/diff"
	"quire/piece"
)

// restoring returns the edits that make a range one version of a collision. They replace all
// of it: if two people each cut away the other's version, no version would be left, and nothing to notice.
func restoring(text piece.Text, from, to int, version remark.Side) []piece.Edit {
	old, wanted, words := text.Slice(from, to), string(version.Text), version.Words()
	present := old.String()
	switch at := strings.Index(present, wanted); {
	case version.Runs == nil:
		words = reworded(old, wanted, func(h diff.Hunk, _ int) piece.Text {
			return plainAt(text, min(from+h.From, max(from, to-1)), h.Text)
		})
	case strings.Contains(wanted, "\n"): // only the version knows the places of its paragraphs
	case at >= 0 && at == strings.LastIndex(present, wanted): // it may have been formatted since
		words = inParagraph(old.Slice(at, at+len(wanted)), text.PropsAt(from))
	default:
		words = inParagraph(words, text.PropsAt(from))
	}
	edits := []piece.Edit{{From: from, To: to, Shared: words}}
	if version.End != nil && to == text.Len() && strings.Contains(present+wanted, "\n") {
		edits = append(edits, ending(from+words.Len(), text.PropsAt(to), version.End.Props)...)
	}
	return edits
}

// ending returns the formats that give the text's last newline other paragraph properties.
func ending(at int, has piece.Props, wanted []remark.Property) (edits []piece.Edit) {
	values := map[string]string{}
	for key := range has.All() {
		values[key] = ""
	}
	for _, p := range wanted {
		values[p.Key] = p.Value
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if strings.HasPrefix(key, collab.ParagraphPrefix) && values[key] != has.Get(key) {
			edits = append(edits, piece.Edit{From: at, To: at + 1, Key: key, Value: values[key]})
		}
	}
	return edits
}

// editingMoved returns the edit that makes a version of words where they have been moved to. The paragraphs stay as they are there.
func editingMoved(text piece.Text, from, to int, version remark.Side) []piece.Edit {
	wanted := strings.TrimSpace(string(version.Text))
	formatted, start := version.Words(), strings.Index(string(version.Text), wanted)
	words := reworded(text.Slice(from, to), wanted, func(h diff.Hunk, at int) piece.Text {
		beside := min(from+h.From, max(from, to-1))
		if version.Runs == nil || strings.Contains(h.Text, "\n") {
			return plainAt(text, beside, h.Text)
		}
		return inParagraph(formatted.Slice(start+at, start+at+len(h.Text)), text.PropsAt(beside))
	})
	return []piece.Edit{{From: from, To: to, Shared: words}}
}

// reworded returns some words with the formats of those that an older text has too. See patched for the others.
func reworded(old piece.Text, words string, added func(h diff.Hunk, at int) piece.Text) piece.Text {
	return patched(old, diff.Hunks(old.String(), words), added)
}

// patched applies hunks to a text. For each, added gives its words with formats, and is told their offset in the result.
func patched(old piece.Text, hunks []diff.Hunk, added func(h diff.Hunk, at int) piece.Text) piece.Text {
	table, shift := piece.NewTable(old), 0
	for _, h := range hunks {
		_ = table.Apply(piece.Edit{From: h.From + shift, To: h.To + shift, Shared: added(h, h.From+shift)}) // the hunks are this text's
		shift += h.Growth()
	}
	return table.Snapshot()
}

// both returns the two versions merged, if that needs no guess, and otherwise one after the other. It is the same for everyone.
func (t *Thread) both() remark.Side {
	first, second := t.Opener.Sides[0], t.Opener.Sides[1]
	if first.Text == "" {
		first, second = second, first
	}
	if second.Text == "" {
		return first
	}
	words := combined(string(t.Opener.Base), first.Words(), second.Words())
	both := remark.Side{Text: remark.Bytes(words.String()), Cut: first.Cut || second.Cut}
	if first.Runs != nil && second.Runs != nil {
		both.FormatFrom(words, 0)
		both.End = cmp.Or(second.End, first.End)
	}
	return both
}

func combined(base string, first, second piece.Text) piece.Text {
	a, b := first.String(), second.String()
	if base != "" {
		m := reconcile.Merge(reconcile.Three{Held: piece.FromString(base), Present: piece.FromString(a), File: piece.FromString(b)})
		if len(m.Collided)+len(m.Collisions) == 0 {
			likeSecond := reworded(second, diff.Apply(a, m.Hunks), func(h diff.Hunk, _ int) piece.Text { return plainAt(second, h.From, h.Text) })
			return patched(first, m.Hunks, func(h diff.Hunk, at int) piece.Text { return likeSecond.Slice(at, at+len(h.Text)) })
		}
	}
	between := " "
	switch {
	case strings.TrimRight(a, " \n") != a || strings.TrimLeft(b, " \r\n") != b:
		between = ""
	case strings.Contains(a+b, "\r\n"):
		between = "\r\n"
	case strings.Contains(a+b, "\n"):
		between = "\n"
	}
	table := piece.NewTable(first)
	_ = table.Apply(piece.Edit{From: len(a), To: len(a), Text: between, Props: first.PropsAt(len(a) - 1), Shared: second}) // that is its end
	return table.Snapshot()
}
