package piece_test

import (
	"fmt"
	"log"

	"quire/piece"
)

func Example() {
	table := piece.NewTable(piece.FromString("a plain text"))
	before := table.Snapshot()
	for _, edit := range []piece.Edit{
		{From: 2, To: 7, Text: "bold"},
		{From: 2, To: 6, Key: "bold", Value: "on"},
	} {
		if err := table.Apply(edit); err != nil {
			log.Fatal(err)
		}
	}
	text := table.Snapshot()
	for run := range text.Runs(0, text.Len()) {
		fmt.Printf("%q {%v}\n", text.Slice(run.From, run.To), run.Props)
	}
	fmt.Println(before)
	// Output:
	// "a " {}
	// "bold" {bold=on}
	// " text" {}
	// a plain text
}
