package sim

import (
	"strings"
	"testing"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/richtext/table"
)

// atOneTable has two people change a table, the first of them offline. Its rows must then read as one of
// those wanted, and so many collisions be open.
func atOneTable(t *testing.T, script func(w *tableWorld, a, b *window), collisions int, want ...string) {
	t.Parallel()
	for seed := range uint64(4) {
		_, err := run(seed, nil, func(world *world) {
			w := beginTable(world, "\nw8.\n")
			a, b := w.people[0].window(), w.people[1].window()
			cutOff(a)
			script(w, a, b)
			w.meet()
			w.judge()
			got := rowsOf(b)
			if !strings.Contains("\n"+strings.Join(want, "\n")+"\n", "\n"+got+"\n") {
				w.fail("the table is %q, want one of %q", got, want)
			}
			for _, v := range w.allWindows() {
				if open := v.doc().Review().Where(func(t *threads.Thread) bool { return t.IsOpen() && t.Kind() == remark.Collision }); len(open) != collisions {
					w.fail("%s has the threads %s", v.name, encoded(v.doc().Review().Records()))
				}
			}
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

// rowsOf spells the table: a slash between rows, a bar between cells, and a plus between paragraphs.
func rowsOf(v *window) string {
	text := v.doc().Text()
	t, rows := table.At(text, strings.IndexByte(text.String(), '\n')+1), []string{}
	for _, row := range t.Cells {
		var cells []string
		for _, cell := range row {
			var words []string
			for _, i := range cell {
				words = append(words, strings.ReplaceAll(text.Slice(t.Paragraphs[i].From, t.Paragraphs[i].To).String(), " ", ""))
			}
			cells = append(cells, strings.Join(words, "+"))
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return strings.Join(rows, "/")
}

// at puts the cursor after a word.
func (v *window) at(word string) *window {
	viewIn(v).MoveTo(strings.Index(v.doc().Text().String(), word) + len(word))
	return v
}

func TestWordsTypedOfflineInADeletedRowAreACollision(t *testing.T) {
	for word, want := range map[string]string{"w4.": "w2.|w3./w10.w6.|w7.", "w5.": "w2.|w3./w10.w6.|w7.", "w7.": "w2.|w3./w4.|w5."} {
		t.Run(word, func(t *testing.T) {
			atOneTable(t, func(w *tableWorld, a, b *window) {
				w.write(a.at(word))
				w.deleteRow(b.at(word))
			}, 1, want)
		})
	}
}

func TestWordsTypedOfflineInADeletedEmptyRowAreACollision(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		a.at("w4.").command("Add a row below")
		w.meet()
		cutOff(a)
		w.write(a)
		b.at("w5.").press("Tab")
		w.deleteRow(b)
	}, 1, "w2.|w3./w4.|w5./w10.w6.|w7.")
}

func TestWordsTypedOfflineInADeletedColumnAreACollision(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		w.write(a.at("w4."))
		w.deleteColumn(b.at("w4."))
	}, 1, "w3./w10.w5./w7.")
}

func TestARowAndAColumnAddedAtOnceMakeARectangle(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		a.at("w4.").command("Add a row below")
		w.write(a)
		b.at("w5.").command("Add a column to the right")
		w.write(b)
	}, 0, "w2.|w3.|/w4.|w5.|w11./w10.||/w6.|w7.|")
}

func TestDeletingARowAndAColumnAtOnceLeavesTheRest(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		w.deleteRow(a.at("w4."))
		w.deleteColumn(b.at("w4."))
	}, 0, "w3./w7.")
}

func TestACellIsSplitWhileAPeerTypesInIt(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		a.at("w4.").press("Enter")
		w.write(a)
		b.at("w4.").press("Home")
		w.write(b)
	}, 0, "w2.|w3./w11.w4.+w10.|w5./w6.|w7.")
}

func TestTwoColumnsAddedAtOnePlaceAreTwo(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		a.at("w4.").command("Add a column to the right")
		w.write(a)
		b.at("w6.").command("Add a column to the right")
		w.write(b)
	}, 0, "w2.|||w3./w4.|w10.||w5./w6.||w11.|w7.", "w2.|||w3./w4.||w10.|w5./w6.|w11.||w7.")
}

func TestTwoFootnotesAddedAtTheEndAreTwo(t *testing.T) {
	atOneTable(t, func(w *tableWorld, a, b *window) {
		a.at("w1.").press("Ctrl+T", "*")
		w.write(a)
		b.at("w8.").press("Home", "Ctrl+T", "*")
		w.write(b)
		clear(w.exposed) // so that nothing is excused
	}, 0, "w2.|w3./w4.|w5./w6.|w7.")
}
