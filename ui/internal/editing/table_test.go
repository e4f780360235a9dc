package editing

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
	"quire/undo"
)

// A writerOfTables edits one, and keeps the slow model of it: the words of each cell.
type writerOfTables struct {
	*collab.Replica
	name  string
	model [][][]string
	count int
}

func (w *writerOfTables) at(pos int) State {
	w.count++
	return State{Text: w.Text(), Selections: []Selection{Cursor(pos)}, LineEnd: "\n", Rich: true, Seed: uint64(w.name[0])<<32 + uint64(w.count)<<8}
}

func (w *writerOfTables) do(t *rapid.T, r Result) {
	if err := w.Edit(undo.Meta{Step: w.Next()}, r.Edits...); err != nil {
		t.Fatal(err)
	}
}

// wordsIn returns the words of each cell of the text's tables, and how many tables it has.
func wordsIn(text piece.Text) (cells [][][]string, tables int) {
	for pos := 0; pos <= text.Len(); pos = schema.ParagraphAt(text, pos).To + 1 {
		t := table.At(text, pos)
		if t == nil {
			continue
		}
		for _, row := range t.Cells {
			words := make([][]string, len(row))
			for c, cell := range row {
				for _, i := range cell {
					words[c] = append(words[c], strings.Fields(text.Slice(t.Paragraphs[i].From, t.Paragraphs[i].To).String())...)
				}
			}
			cells = append(cells, words)
		}
		pos, tables = t.To(), tables+1
	}
	return cells, tables
}

// act makes one change at random, to the text and to the model.
func (w *writerOfTables) act(t *rapid.T, kinds ...string) {
	row, column := rapid.IntRange(0, len(w.model)-1).Draw(t, "row"), rapid.IntRange(0, len(w.model[0])-1).Draw(t, "column")
	first, _ := InTable(w.at(0), len("top\n"))
	cell := first.GoTo(row, column).Selections[0]
	here, _ := InTable(w.at(cell.To()), cell.To())
	after := rapid.IntRange(0, 1).Draw(t, "after")
	switch kind := rapid.SampledFrom(kinds).Draw(t, "kind"); {
	case kind == "type" || kind == "split":
		if kind == "split" {
			w.do(t, here.Type("\n"))
			cell.Head++
		}
		word := fmt.Sprint(w.name, w.count)
		w.do(t, w.at(cell.Head).Type(" "+word+" "))
		w.model[row][column] = append(w.model[row][column], word)
	case kind == "backspace" && (len(w.model[0]) == 1 || w.Text().Len() == len("top\n\n")):
		// In a single column it would delete an empty row. Of two empty cells that end the text, it would delete all.
	case kind == "backspace":
		w.do(t, w.at(cell.From()).Erase(func(_ piece.Text, pos int) int { return pos - 1 }))
	case kind == "row":
		w.do(t, here.AddRows(1, after == 1))
		w.model = slices.Insert(w.model, row+after, make([][]string, len(w.model[0])))
	case kind == "column":
		w.do(t, here.AddColumn(after == 1))
		for r := range w.model {
			w.model[r] = slices.Insert(w.model[r], column+after, nil)
		}
	case kind == "no row" && len(w.model) > 1:
		w.do(t, here.DeleteRow())
		w.model = slices.Delete(w.model, row, row+1)
	case kind == "move" && min(row, row+2*after-1) > 0 && row+after < len(w.model) && w.atEdge(cell, after == 1):
		r, err := Move(w.at(cell.To()), after == 1)
		if err != nil {
			t.Fatal(err)
		}
		w.do(t, r)
		w.model[row], w.model[row+2*after-1] = w.model[row+2*after-1], w.model[row]
	case kind == "copy" && row+1 < len(w.model) && len(w.model[0]) > 1:
		from, to := rowSpan(here.Table, row)
		target := rapid.IntRange(0, len(w.model)-1).Draw(t, "target")
		at, _ := rowSpan(here.Table, target)
		w.do(t, PasteBlocks(w.at(at), w.Text().Slice(from, to+1)))
		copied := slices.Clone(w.model[row])
		for c := range copied {
			copied[c] = slices.Clone(copied[c])
		}
		w.model = slices.Insert(w.model, target, copied)
	case kind == "no column" && len(w.model[0]) > 1:
		w.do(t, here.DeleteColumn())
		for r := range w.model {
			w.model[r] = slices.Delete(w.model[r], column, column+1)
		}
	}
}

// atEdge reports whether moving a cell's last paragraph would take it out.
func (w *writerOfTables) atEdge(cell Selection, down bool) bool {
	return crossesPlaces(w.at(cell.To()), down)
}

func newWriter(name string, end piece.Text) *writerOfTables {
	cells := NewTable([][]string{{"a ", "b ", "c "}, {"d ", "e ", "f "}, {"g ", "h ", "i "}})
	text, _ := quirefile.Decode(quirefile.Encode(Join([]piece.Text{piece.FromString("top\n"), renewed(State{}, cells), end}, "")))
	w := &writerOfTables{Replica: collab.New(uint64(name[0]), text), name: name}
	if end.Len() == 0 { // the table ends the text
		s := w.at(0).writer()
		s.deleteParagraph(schema.ParagraphAt(text, text.Len()))
		w.Replica = collab.New(uint64(name[0]), s.Text)
	}
	w.model, _ = wordsIn(w.Text())
	return w
}

func TestATableIsEditedAsItsModelIs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWriter("w", piece.FromString(rapid.SampledFrom([]string{"", "end"}).Draw(t, "end")))
		for range 12 {
			w.act(t, "type", "split", "backspace", "row", "column", "no row", "no column", "move", "copy")
			filed, _ := quirefile.Decode(quirefile.Encode(w.Text()))
			if got, tables := wordsIn(filed); tables != 1 || fmt.Sprint(got) != fmt.Sprint(w.model) || !strings.HasPrefix(filed.String(), "top\n") {
				t.Fatalf("%d tables have %v, and the model %v", tables, got, w.model)
			}
		}
	})
}

func cellsByWord(cells [][][]string) map[string][2]int {
	at := map[string][2]int{}
	for r := range cells {
		for c := range cells[r] {
			for _, word := range cells[r][c] {
				at[word] = [2]int{r, c}
			}
		}
	}
	return at
}

func TestTwoPeopleEditOneTable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ann, ben := newWriter("x", piece.FromString("end")), newWriter("y", piece.FromString("end"))
		for range rapid.IntRange(1, 3).Draw(t, "steps") {
			for _, w := range []*writerOfTables{ann, ben} {
				w.act(t, "type", "type", "split", "row", "column", "no row", "no column")
			}
		}
		for _, c := range ben.Since(nil) {
			if err := ann.Receive(c); err != nil {
				t.Fatal(err)
			}
		}
		cells, tables := wordsIn(ann.Text())
		merged, anns, bens := cellsByWord(cells), cellsByWord(ann.model), cellsByWord(ben.model)
		if last := schema.ParagraphAt(ann.Text(), ann.Text().Len()); tables > 1 || last.Place() != (schema.Place{}) {
			t.Fatalf("%d tables, and the last paragraph is in %v", tables, last.Place())
		}
		for _, own := range []map[string][2]int{anns, bens} {
			for word := range own {
				if len(word) > 1 && !strings.Contains(ann.Text().String(), word+" ") {
					t.Fatalf("%s is lost: %q", word, ann.Text())
				}
			}
		}
		// The words that both kept have the neighbours that they had.
		for a := range anns {
			for b := range anns {
				_, keptA := bens[a]
				_, keptB := bens[b]
				was, is := [2]bool{anns[a][0] == anns[b][0], anns[a][1] == anns[b][1]}, [2]bool{merged[a][0] == merged[b][0], merged[a][1] == merged[b][1]}
				if keptA && keptB && was != is {
					t.Fatalf("%s and %s have moved: %v", a, b, cells)
				}
			}
		}
	})
}
