package guest

import (
	"crypto/rand"
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/guest/units"
)

// A clipboard is what was last copied on the page, with the formats and bytes that the browser's own would lose.
// That one holds its token, so a paste can tell whether it is still the same.
type clipboard struct {
	token   string
	parts   []piece.Text
	lineEnd string

	file     string // the id of the one that it is from
	pictures []byte // those in the parts, as a .quire file with no text; each of a folder's files keeps its own
}

func (c *clipboard) action(name string) action {
	return map[string]action{"copy": c.copy, "cut": c.copy, "paste": c.paste, "paste-file": pasteFile}[name]
}

func (c *clipboard) copy(d *document, r Request, u *Update) error {
	s := d.state()
	if !slices.ContainsFunc(d.selections, func(sel editing.Selection) bool { return !sel.Empty() }) {
		s = s.WholeLines()
	}
	parts := s.Copy()
	if len(parts) == 0 {
		return nil
	}
	*c = clipboard{rand.Text(), parts, d.lineEnd, d.id, d.picturesIn(parts)}
	u.Value, u.Data = c.token, []byte(plainWords(c.parts, s.Rich))
	if r.Do == "cut" {
		return d.apply(s.Type(""), false)
	}
	return nil
}

func (d *document) picturesIn(parts []piece.Text) []byte {
	hashes := map[string]bool{}
	for _, o := range new(schema.Index).Objects(editing.Join(parts, "")) {
		if hash := o.Props.Get(schema.Picture); hash != "" {
			hashes[hash] = true
		}
	}
	if len(hashes) == 0 {
		return nil
	}
	records := slices.DeleteFunc(quirefile.Threads(d.review.File()), func(line []byte) bool {
		r, err := remark.Decode(line)
		return err != nil || r.Kind != remark.Picture || !hashes[r.Part.Hash]
	})
	return quirefile.EncodeWithThreads(piece.Text{}, records)
}

// plainWords returns a copy as other programs get it, with tabs between the cells of a row.
func plainWords(parts []piece.Text, rich bool) string {
	text := editing.Join(parts, "\n")
	if !rich {
		return units.Decode(text)
	}
	var words strings.Builder
	var last schema.Cell
	for p := range schema.Paragraphs(text) {
		cell := schema.CellOf(text.PropsAt(p.From))
		if p.From > 0 && cell.Table != "" && cell.Row == last.Row && cell != last {
			words.WriteByte('\t')
		} else if p.From > 0 {
			words.WriteByte('\n')
		}
		words.WriteString(strings.ReplaceAll(units.Decode(text.Slice(p.From, p.To)), schema.Object, ""))
		last = cell
	}
	return words.String()
}

// paste takes a token in Key, and plain text in Value.
func (c *clipboard) paste(d *document, r Request, _ *Update) error {
	s := d.state()
	own := r.Key == c.token && len(c.parts) > 0 && c.lineEnd == d.lineEnd
	if own && s.Rich && c.pictures != nil && c.file != d.id {
		if _, err := d.review.Borrow(c.pictures); err != nil {
			return err
		}
	}
	switch {
	case own && s.Rich && len(c.parts) == 1:
		return d.apply(editing.PasteBlocks(s, c.parts[0]), false)
	case own:
		return d.apply(s.Paste(c.parts), false)
	case r.Value == "": // the clipboard has nothing that this text can take
		return nil
	}
	if at := s.Selections[0]; s.Rich && !at.Empty() && strings.HasPrefix(r.Value, "http") && strings.Contains(r.Value, "://") && len(strings.Fields(r.Value)) == 1 {
		return d.apply(editing.Link(s, at, r.Value), false)
	}
	words := editing.WithLineEnds([]byte(r.Value), d.lineEnd)
	if s.Rich && s.ParagraphProps(s.Selections[0].Head).Get(schema.Style) != schema.CodeBlock {
		if cells, found := editing.TableOf(words, piece.FromString); found {
			return d.apply(editing.PasteBlocks(s, cells), false)
		}
	}
	return d.apply(s.Type(words), false)
}

// pasteFile pastes a .quire file, which the converter has made of HTML or a picture.
func pasteFile(d *document, r Request, _ *Update) error {
	text, err := d.review.Borrow(r.Data)
	if err != nil {
		return err
	}
	return d.apply(editing.PasteBlocks(d.state(), text), false)
}
