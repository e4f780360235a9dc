package editor

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/charset"
	"quire/internal/document"
	"quire/internal/format"
	"quire/layout"
	"quire/ui/internal/screen"
)

// A field is a part of the status line. In a narrow screen, those of the
// highest rank go first.
type field struct {
	text  string
	style screen.Style
	rank  int
}

func (e *Editor) drawStatus(g *screen.Grid, v *view, r screen.Rect) {
	g.Fill(r, e.theme.status)
	left, right := e.fileFields(v), e.placeFields(v)
	width := func() (n int) {
		for _, f := range slices.Concat(left, right) {
			n += layout.Width(f.text) + 2
		}
		return n
	}
	name := v.doc.Name()
	room := min(layout.Width(name), max(12, r.W/3)) + 2
	for rank := 4; rank > 0 && room+width() > r.W; rank-- {
		drop := func(f field) bool { return f.rank == rank }
		left, right = slices.DeleteFunc(left, drop), slices.DeleteFunc(right, drop)
	}
	end := r.X + r.W
	x := g.Print(r.X+1, r.Y, max(r.X+room, end-width())-1, name, screen.Style{Attr: screen.Bold}.Over(e.theme.status))
	for _, f := range left {
		x = g.Print(x+2, r.Y, end, f.text, f.style)
	}
	left = nil
	x = max(x, end-width()-1)
	for _, f := range right {
		x = g.Print(x+2, r.Y, end, f.text, f.style)
	}
}

func (e *Editor) fileFields(v *view) []field {
	doc, plain := v.doc, e.theme.status
	fields := []field{{saveState(doc), plain, 0}}
	if len(e.views) > 1 {
		fields = append(fields, field{fmt.Sprintf("%d of %d", slices.Index(e.views, v)+1, len(e.views)), plain, 3})
	}
	if doc.Editable() != nil {
		fields = append(fields, field{"read-only", plain, 1})
	}
	if doc.Private() {
		fields = append(fields, field{"private", plain, 1})
	}
	return fields
}

func saveState(doc *document.Document) string {
	percent, saving := doc.Saving()
	switch {
	case saving && percent > 0:
		return fmt.Sprintf("saving %d%%", percent)
	case saving:
		return "saving"
	case doc.AsPiped():
		return "new"
	case doc.Dirty():
		return "modified"
	case doc.Missing():
		return "new"
	}
	return "saved"
}

func (e *Editor) placeFields(v *view) (fields []field) {
	doc, plain := v.doc, e.theme.status
	const named = 4
	for i, peer := range doc.Peers() {
		if i == named {
			fields = append(fields, field{fmt.Sprintf("+%d", len(doc.Peers())-named), plain, 2})
			break
		}
		fields = append(fields, field{" " + shorten(peer.Author.Name, 16) + " ", e.theme.of(peer.Author), 2 + min(i, 1)*2})
	}
	if state := syncState(doc); state != "" {
		fields = append(fields, field{state, plain, 0})
	}
	if v.blame != nil {
		if stamp, ok := v.blame.At(min(v.head(), v.blame.Len()-1)); ok {
			fields = append(fields, field{" " + e.credit(stamp) + " ", e.theme.of(stamp.Author), 0})
		}
	}
	if doc.Rich() {
		if all, _ := v.inForce(); describe(all) != "" {
			fields = append(fields, field{describe(all), plain, 1})
		}
		return append(fields, field{count(v.prose.words.of(doc.Text()), "word"), plain, 2})
	}
	if enc := doc.Encoding(); enc != charset.UTF8 {
		fields = append(fields, field{enc.String(), plain, 3})
	}
	fields = append(fields, field{lineEndName(doc), plain, 4})
	text := doc.Text()
	if line, ok := text.LineAt(v.head()); ok {
		return append(fields, field{fmt.Sprintf("Ln %d, Col %d", line+1, column(text, line, v.head())), plain, 1})
	}
	return append(fields, field{fmt.Sprintf("%d%%", v.head()*100/max(1, text.Len())), plain, 1})
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func syncState(doc *document.Document) string {
	switch state, _ := doc.Connection(); {
	case state == document.Unshared:
		return ""
	case state == document.Offline || state == document.Stopped:
		return fmt.Sprintf("offline, %d unsent", doc.Unsent())
	case state == document.Connecting:
		return "connecting"
	case doc.Synced():
		return "synced"
	}
	return "sending"
}

func lineEndName(doc *document.Document) string {
	end, mixed := doc.LineEnd()
	name := strings.NewReplacer("\r", "CR", "\n", "LF").Replace(end)
	if mixed {
		return name + " (mixed)"
	}
	return name
}

func (e *Editor) drawBottom(g *screen.Grid) {
	b := e.view.buffer
	switch warning := b.doc.Warning(); {
	case e.message.Problem:
		e.drawNote(g, e.message.Text, e.theme.problem)
	case warning != "":
		e.drawNote(g, warning, e.theme.problem)
	case e.message.Text != "":
		e.drawNote(g, e.message.Text, e.theme.message)
	case b.showLink && b.doc.Link() != "" && len(b.doc.Peers()) == 0:
		e.drawNote(g, "quire join "+b.doc.Link(), e.theme.question)
	default:
		e.drawHints(g, e.hints())
	}
}

// A hint is a key, and a word for what it does.
type hint struct{ key, word string }

func (h hint) width() int { return layout.Width(h.key) + len(h.word) + 3 }

func (e *Editor) hints() (hints []hint) {
	plain := format.KindOf(e.view.doc.Path()) == format.Plain
	for _, c := range e.commands {
		if c.hint != "" && len(c.keys) > 0 && (c.name != "format-menu" || !plain) {
			hints = append(hints, hint{strings.Replace(firstKey(c), "Ctrl+", "^", 1), c.hint})
		}
	}
	return hints
}

// drawHints shows as many as fit, always with the last, which leads to the rest.
func (e *Editor) drawHints(g *screen.Grid, hints []hint) {
	r, width := e.bottomRow(), 0
	for _, h := range hints {
		width += h.width()
	}
	for n := len(hints) - 2; width > r.W+1 && n >= 0; n-- {
		width -= hints[n].width()
		hints = slices.Delete(hints, n, n+1)
	}
	x := r.X - 1
	for _, h := range hints {
		x = g.Print(x+2, r.Y, r.X+r.W, h.key, e.theme.hintKey)
		x = g.Print(x+1, r.Y, r.X+r.W, h.word, e.theme.hint)
	}
}

// drawNote shows a sentence in the bottom row, or in more, pushing the status
// line up over the text. It returns where the sentence ends.
func (e *Editor) drawNote(g *screen.Grid, text string, style screen.Style) (x, y int) {
	rows := wrap(text, max(1, e.size.Width-2), max(1, e.size.Height/2))
	if y = e.size.Height - len(rows); len(rows) > 1 && y > 0 {
		e.drawStatus(g, e.view, screen.Rect{Y: y - 1, W: e.size.Width, H: 1})
	}
	for _, row := range rows {
		g.Fill(screen.Rect{Y: y, W: e.size.Width, H: 1}, screen.Style{})
		x, y = g.Print(1, y, e.size.Width, row, style), y+1
	}
	return x, y - 1
}

// wrap breaks a label into at most so many rows, at blanks where it can.
func wrap(text string, width, most int) (rows []string) {
	start, blank, col := 0, -1, 0
	cells := layout.Cells(text)
	for i, c := range cells {
		if c.Col+c.Width-col > width && c.Off > start && len(rows) < most-1 {
			at := cells[i]
			if blank >= 0 {
				at = cells[blank+1]
			}
			rows = append(rows, text[start:at.Off])
			start, blank, col = at.Off, -1, at.Col
		}
		if c.Kind == layout.Space {
			blank = i
		}
	}
	return append(rows, text[start:])
}

func shorten(label string, width int) string {
	for _, c := range layout.Cells(label) {
		if c.Col+c.Width > width {
			return label[:c.Off] + "…"
		}
	}
	return label
}

// sentence makes an error's words fit to stand alone.
func sentence(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	if word, _, _ := strings.Cut(words, " "); strings.ContainsAny(word, "./") || !unicode.IsLower(first) {
		return words // a file's name keeps its case
	}
	return string(unicode.ToUpper(first)) + words[size:] + "."
}
