package form_test

import (
	"testing"

	"quire/internal/document/form"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/piece"
)

func TestAPropertyThatNoFileHeldDecidesNothing(t *testing.T) {
	held, file := piece.FromString("one"), piece.FromString("one\n")
	table := piece.NewTable(held)
	if err := table.Apply(piece.Edit{From: 3, To: 4, Key: schema.Align, Value: schema.Justify}); err != nil { // only a paragraph's first byte is read
		t.Fatal(err)
	}
	from := func(base piece.Text) []piece.Edit {
		return form.MergedEdits("a.quire", diff.Texts(held, file), form.Merging{Present: table.Snapshot(), Base: base, File: file, Judged: file})
	}
	if cached, replayed := from(held), from(table.Snapshot()); len(cached) != len(replayed) {
		t.Errorf("the file as it was read gives %+v, and its version in the history %+v", cached, replayed)
	}
}
