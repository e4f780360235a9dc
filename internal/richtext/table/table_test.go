package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/schema"
)

func TestInterleavedRowsMakeARectangle(t *testing.T) {
	var cells []schema.Cell
	for name := range strings.FieldsSeq("1a 1c 9a 1b 9c 9c 2a") {
		cells = append(cells, schema.Cell{Table: "t", Row: name[:1], Column: name[1:]})
	}
	if got := fmt.Sprint(Arrange(cells)); got != "{[1 9 2] [a b c] [[[0] [3] [1]] [[2] [] [4 5]] [[6] [] []]]}" {
		t.Error(got)
	}
}

func TestColumnsPastTheLimitShareTheLast(t *testing.T) {
	var cells []schema.Cell
	for n := 99; n >= 0; n-- {
		cells = append(cells, schema.Cell{Table: "t", Row: "1", Column: ColumnID(n)})
	}
	if row := Arrange(cells).Cells[0]; len(row) != MaxColumns || !slices.Equal(row[0], []int{99}) || len(row[MaxColumns-1]) != 100-MaxColumns+1 {
		t.Error(row)
	}
}

func TestThereIsRoomBetweenAnyTwoColumns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ids := []string{"", ColumnID(0), ColumnID(1), ""}
		for range 60 {
			at := rapid.IntRange(1, len(ids)-1).Draw(t, "at")
			id := ColumnBetween(ids[at-1], ids[at], rapid.StringMatching("[0z1]{0,2}").Draw(t, "tag"))
			if id <= ids[at-1] || ids[at] != "" && id >= ids[at] {
				t.Fatalf("%q is not between %q and %q", id, ids[at-1], ids[at])
			}
			ids = slices.Insert(ids, at, id)
		}
	})
}
