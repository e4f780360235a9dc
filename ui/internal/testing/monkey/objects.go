package monkey

import (
	"bytes"

	"quire/internal/review/remark"
	"quire/internal/richtext/stored"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// tablesAndNotes makes those and pictures far more often than a command at random would, and works in them.
func (w *world) tablesAndNotes() {
	v := w.me
	if view := v.Host().View(); view == nil || !view.Doc.Rich() || v.Host().Overlay() != nil {
		return
	}
	v.move()
	switch w.IntN(8) {
	case 0:
		v.run("insert-table")
		v.paste(pick(w, "2 2", "1 1", "3 2", "30 1"))
		v.press("Enter")
	case 1:
		v.paste("a\tb " + w.grapheme() + "\nc\tunbreakablylongword and more words than a narrow column holds\n")
	case 2:
		v.run(pick(w, "footnote", "footnote", "contents", "page-break", "line-break"))
	case 3:
		v.run("picture")
		v.paste("/home/a.png")
		v.press("Enter")
		v.deliver(all)
		v.paste(w.phrase(1))
		v.press("Enter")
	case 4:
		v.run(pick(w, "add-row-below", "add-row-above", "add-column-left", "add-column-right", "delete-row", "delete-column", "header-row", "column-right"))
	default:
		for range 1 + w.IntN(5) {
			v.press(pick[input.Key](w, "Tab", "Shift+Tab", "a", " ", "Enter", "Backspace", "Delete", "Up", "Down", "Ctrl+X", "Ctrl+V"))
		}
	}
}

func (w *world) picture() job.News {
	if w.IntN(6) == 0 {
		return job.News{Failure: "it is no picture"}
	}
	width := 1 + w.IntN(stored.PreviewWidth)
	pixels := bytes.Repeat([]byte{byte(w.IntN(256))}, 3*width*(1+w.IntN(6)))
	return job.News{Picture: remark.Parts(pixels, stored.Preview{Width: width, RGB: pixels})}
}
