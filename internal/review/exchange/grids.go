package exchange

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
)

// A bag is the sums of some words, in order.
type bag []uint64

func bagOf(parts ...bag) bag {
	all := slices.Concat(parts...)
	slices.Sort(all)
	return all
}

// likeness is the share of their words that two bags have in common, from 0 to 1.
func likeness(a, b bag) float32 {
	if len(a)+len(b) == 0 {
		return 1
	}
	common := 0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			i, j, common = i+1, j+1, common+1
		}
	}
	return float32(2*common) / float32(len(a)+len(b))
}

// A grid is a table's regions in rows and columns.
type grid struct {
	table.Grid
	words   []bag // of each region
	all     bag
	columns []bag
}

func gridsOf(s *side) []grid {
	grids := make([]grid, len(s.tables))
	for n, regions := range s.tables {
		g, cells := &grids[n], make([]schema.Cell, len(regions))
		g.words = make([]bag, len(regions))
		for i, r := range regions {
			cells[i] = r.place.Cell
			for word := range strings.FieldsSeq(s.words(r)) {
				g.words[i] = append(g.words[i], xxhash.Sum64String(word))
			}
		}
		g.Grid = table.Arrange(cells)
		g.all, g.columns = bagOf(g.words...), make([]bag, len(g.Columns))
		for column := range g.columns {
			for _, row := range g.Cells {
				for _, i := range row[column] {
					g.columns[column] = append(g.columns[column], g.words[i]...)
				}
			}
			slices.Sort(g.columns[column])
		}
	}
	return grids
}

// rows returns the words of each in some columns.
func (g grid) rows(columns []int) []bag {
	all := make([]bag, len(g.Cells))
	for n, row := range g.Cells {
		for _, column := range columns {
			for _, i := range row[column] {
				all[n] = append(all[n], g.words[i]...)
			}
		}
		slices.Sort(all[n])
	}
	return all
}

func pairTables(olds, nows []grid) []int {
	bags := func(grids []grid) (all []bag) {
		for _, g := range grids {
			all = append(all, g.all)
		}
		return all
	}
	partners := pair(bags(olds), bags(nows))
	for i, j := range partners { // a table in the place of another, with neither its words nor its shape, is a new one
		if j >= 0 && likeness(olds[i].all, nows[j].all) == 0 && len(olds[i].Rows) != len(nows[j].Rows) && len(olds[i].Columns) != len(nows[j].Columns) {
			partners[i] = -1
		}
	}
	return partners
}

// pairCells returns the partner of each of a table's regions, or -1. Whole rows and whole columns are paired, so that it stays a rectangle.
func pairCells(old, now grid) []int {
	var kept, newKept []int
	for column, partner := range pair(old.columns, now.columns) {
		if partner >= 0 {
			kept, newKept = append(kept, column), append(newKept, partner)
		}
	}
	partners := slices.Repeat([]int{-1}, len(old.words))
	for row, newRow := range pair(old.rows(kept), now.rows(newKept)) {
		for n := 0; newRow >= 0 && n < len(kept); n++ {
			if a, b := old.Cells[row][kept[n]], now.Cells[newRow][newKept[n]]; len(a) > 0 && len(b) > 0 {
				partners[a[0]] = b[0]
			}
		}
	}
	return partners
}

// pair returns the partner of each bag in another sequence, or -1. Partners ascend, and are as alike as they can be.
// Between two pairs, those that have nothing in common are still partners, since they were most likely rewritten.
func pair(olds, nows []bag) []int {
	const (
		most   = 1 << 22 // comparisons; past that, they are paired in order
		anyway = 0.01
	)
	partners, from, n, m := slices.Repeat([]int{-1}, len(olds)), 0, len(olds), len(nows)
	for ; from < min(n, m) && slices.Equal(olds[from], nows[from]); from++ {
		partners[from] = from
	}
	for ; from < min(n, m) && slices.Equal(olds[n-1], nows[m-1]); n, m = n-1, m-1 {
		partners[n-1] = m - 1
	}
	olds, nows = olds[from:n], nows[from:m]
	if len(olds) > most/max(1, len(nows)) {
		for i := from; i < min(n, m); i++ {
			partners[i] = i
		}
		return partners
	}
	width := len(nows) + 1
	best := make([]float32, (len(olds)+1)*width) // of the pairs from each two on
	with := func(i, j int) float32 { return best[(i+1)*width+j+1] + likeness(olds[i], nows[j]) + anyway }
	for i := range slices.Backward(olds) {
		for j := range slices.Backward(nows) {
			best[i*width+j] = max(with(i, j), best[(i+1)*width+j], best[i*width+j+1])
		}
	}
	for i, j := 0, 0; i < len(olds) && j < len(nows); {
		switch without, passing := best[(i+1)*width+j], best[i*width+j+1]; {
		case with(i, j) >= max(without, passing):
			partners[from+i] = from + j
			i, j = i+1, j+1
		case without >= passing:
			i++
		default:
			j++
		}
	}
	return partners
}
