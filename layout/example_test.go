package layout_test

import (
	"fmt"

	"quire/layout"
	"quire/piece"
)

func Example() {
	text := piece.FromString("Wide 漢字 wrap whole.\nEscapes \x1b[2J show.")
	cache := layout.New(layout.Options{Width: 14})
	for line := cache.Line(text, 0); line != nil; line = cache.Next(text, line) {
		row := ""
		for _, cell := range line.Cells {
			row += cell.Text
		}
		fmt.Printf("%2d %q\n", line.Start, row)
	}
	// Output:
	//  0 "Wide 漢字 wrap "
	// 17 "whole."
	// 24 "Escapes ^[[2J "
	// 37 "show."
}
