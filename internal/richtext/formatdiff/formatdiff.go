// Package formatdiff finds how the formats of two texts differ, and says so in plain words.
// It keeps no state.
//
// Text that both have is compared byte for byte, and paragraph for paragraph. New text
// counts for the formats that it did not simply take from the text around it. Of the
// document's own properties only the styles and its [schema.About] are formats: an encoding is none, nor is the
// name of a version, or the id of a cell, a footnote or a picture. The work follows what a comparison has touched, and not its length.
package formatdiff

import (
	"cmp"
	"slices"

	"quire/internal/richtext/schema"
	"quire/internal/text/history"
	"quire/piece"
)

// A Change is one property that has another value on the bytes [From, To) of the newer text.
type Change struct {
	Key      string
	Old, New string // "" for none
	From, To int    // both 0 for a property of the whole document
	Line     int    // that of From, counted from 1; 0 for a property of the whole document
	Words    string // the start of those bytes, on one line
}

// Between returns the changes from one version to a later one.
func Between(w *history.Walker, from, to int) []Change {
	if !w.MayFormat(from, to) {
		return nil
	}
	return Of(w.Compare(from, to))
}

// OfTexts returns the changes from one text to another.
func OfTexts(old, now piece.Text) []Change {
	if isPlain(old) && isPlain(now) {
		return nil // and their words need no comparing
	}
	return Of(history.CompareTexts(old, now))
}

func isPlain(t piece.Text) bool {
	for run := range t.Runs(0, t.Len()+1) {
		for key := range run.Props.All() {
			if !schema.IsDocument(key) {
				return false
			}
		}
	}
	return schema.SheetOf(t) == schema.Sheet{} && schema.AboutOf(t) == schema.About{}
}

// Of returns a comparison's changes: those to the whole document, and then the rest in the order of the text.
func Of(c history.Comparison) []Change {
	f := finder{old: c.Old, now: c.New, pairs: pairsOf(c), found: list{text: c.New}}
	added := 0 // the end of the new text that has been looked at
	for _, touched := range c.Touched {
		for p := range f.pairs.in(touched.From, touched.To) {
			if p.kept {
				f.compareKept(p, max(p.from, touched.From), min(p.to, touched.To))
			} else if p.to > added { // whole, since a format may reach to its edge from the part that was touched
				f.compareAdded(p)
				added = p.to
			}
		}
	}
	changes := slices.DeleteFunc(f.found.changes, func(change Change) bool {
		return schema.IsCharacter(change.Key) && onlyNewline(c.New, change.From, change.To)
	})
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(a.From, b.From) })
	for i := range changes {
		change := &changes[i]
		line, _ := c.New.LineAt(change.From) // a formatted text is in memory
		change.To = min(change.To, c.New.Len())
		change.Line, change.Words = line+1, excerpt(c.New, change.From, change.To)
	}
	return slices.Concat(aboutChanges(c.Old, c.New), styleChanges(c.Old, c.New), changes)
}

// IsFormat reports whether a key is other than the id of a cell, a footnote, a picture or a field.
func IsFormat(key string) bool {
	return key != schema.InCell && key != schema.InNote && key != schema.NoteMark && key != schema.Picture && key != schema.Field
}

func aboutChanges(old, now piece.Text) (changes []Change) {
	before, after := schema.AboutOf(old).Props(), schema.AboutOf(now).Props()
	for key := range differing(before, after, schema.IsDocument) {
		changes = append(changes, Change{Key: key, Old: before.Get(key), New: after.Get(key)})
	}
	return changes
}

func styleChanges(old, now piece.Text) (changes []Change) {
	before, after := schema.SheetOf(old), schema.SheetOf(now)
	for key := range differing(before.Definitions(), after.Definitions(), schema.IsDocument) {
		name := key[len(schema.StylePrefix):]
		if was, is := before.Style(name), after.Style(name); was != is || !schema.IsBuiltIn(name) {
			changes = append(changes, Change{Key: key, Old: definition(before, name), New: definition(after, name)})
		}
	}
	return changes
}

// definition spells out a built-in style too, and is "" for a style that does not exist.
func definition(sheet schema.Sheet, name string) string {
	if !slices.Contains(sheet.Names(), name) {
		return ""
	}
	return schema.Definition(sheet.Style(name))
}
