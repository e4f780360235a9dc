package editor

import (
	"fmt"
	"slices"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/text/charset"
	"quire/layout"
	"quire/piece"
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
	g.Fill(r, e.theme.Status)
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
	x := g.Print(r.X+1, r.Y, max(r.X+room, end-width())-1, name, screen.Style{Attr: screen.Bold}.Over(e.theme.Status))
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
	doc, plain := v.doc, e.theme.Status
	fields := []field{{saveState(doc), plain, 0}}
	if peer, _ := v.doc.Share().People().CursorOf(v.following); peer != nil {
		fields = append(fields, field{" following " + shorten(peer.Author.Name, 16) + " ", e.theme.Of(peer.Author), 1})
	}
	if e.macro.recording {
		fields = append(fields, field{"recording", plain, 1})
	}
	if len(v.selections) > 1 {
		fields = append(fields, field{count(len(v.selections), "cursor"), plain, 2})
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
	percent, saving := doc.File().Saver().Progress()
	switch {
	case saving && percent > 0:
		return fmt.Sprintf("saving %d%%", percent)
	case saving:
		return "saving"
	case doc.File().Writing():
		return "waiting"
	case doc.AsPiped():
		return "new"
	case doc.File().Dirty():
		return "modified"
	case doc.File().Missing():
		return "new"
	}
	return "saved"
}

func (e *Editor) placeFields(v *view) (fields []field) {
	doc, plain := v.doc, e.theme.Status
	const named = 4
	for i, peer := range doc.Share().People().Peers() {
		if i == named {
			fields = append(fields, field{fmt.Sprintf("+%d", len(doc.Share().People().Peers())-named), plain, 2})
			break
		}
		fields = append(fields, field{" " + shorten(peer.Author.Name, 16) + " ", e.theme.Of(peer.Author), 2 + min(i, 1)*2})
	}
	if state := syncState(doc); state != "" {
		fields = append(fields, field{state, plain, 0})
	}
	if v.blame != nil {
		if stamp, ok := v.blame.At(min(v.head(), v.blame.Len()-1)); ok {
			fields = append(fields, field{" " + e.credit(stamp) + " ", e.theme.Of(stamp.Author), 0})
		}
	}
	if doc.Rich() {
		if all, _ := v.inForce(); describe(all) != "" {
			fields = append(fields, field{describe(all), plain, 1})
		}
		return append(fields, field{count(v.prose.words.of(doc.Text()), "word"), plain, 2})
	}
	if enc := doc.Encoding().Charset(); enc != charset.UTF8 {
		fields = append(fields, field{enc.String(), plain, 3})
	}
	fields = append(fields, field{lineEndName(doc), plain, 4})
	text := doc.Text()
	if line, ok := text.LineAt(v.head()); ok {
		return append(fields, field{fmt.Sprintf("Ln %d, Col %d", line+1, column(text, line, v.head())), plain, 1})
	}
	return append(fields, field{fmt.Sprintf("%d%%", v.head()*100/max(1, text.Len())), plain, 1})
}

// column returns which character of its line pos is at, from 1. Far into a long
// line it counts bytes, which needs no reading.
func column(text piece.Text, line, pos int) int {
	start, _ := text.LineStart(line)
	if pos-start > 1024 {
		return pos - start + 1
	}
	before, _ := text.Bytes(start, pos)
	return len(layout.Cells(string(before))) + 1
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func syncState(doc *document.Document) string {
	switch state, reason := doc.Share().State(), doc.Share().Reason(); {
	case state == participant.Unshared:
		return ""
	case state == participant.Offline || state == participant.Stopped:
		return fmt.Sprintf("offline, %d unsent", doc.Share().Unsent())
	case state == participant.Connecting:
		return "connecting"
	case doc.Share().Synced(): // another window may have got through with the edits that this one was put off with
		return "synced"
	case reason != "":
		return fmt.Sprintf("relay busy, %d unsent", doc.Share().Unsent())
	}
	return "sending"
}

func lineEndName(doc *document.Document) string {
	end, mixed := doc.Encoding().LineEnd()
	name := map[string]string{"\n": "LF", "\r\n": "CRLF", "\r": "CR"}[end]
	if mixed {
		return name + " (mixed)"
	}
	return name
}
