package editor

import (
	"quire/piece"
	"quire/ui/internal/editing"
)

// MaxCopied is the most that goes to the system's clipboard. More stays in the
// editor's own, which shares pieces.
const MaxCopied = 8 << 20

// The Clipboard is the editor's own: a part for each selection that was copied.
type Clipboard struct {
	editor *Editor
	parts  []piece.Text
	source ClipboardSource
}

// A ClipboardSource is the document that the editor's clipboard came from.
type ClipboardSource struct {
	Buffer  int
	LineEnd string `scrub:"keep"`
}

// Set copies parts of the focused view's document, for the system too.
func (c *Clipboard) Set(parts []piece.Text) {
	v := c.editor.panes.Focused()
	c.parts, c.source = parts, ClipboardSource{v.ID, v.State().LineEnd}
	c.editor.do(Copy{Text: c.Bytes()})
}

// Parts returns what was copied, and from where. The list is only to be read.
func (c *Clipboard) Parts() ([]piece.Text, ClipboardSource) { return c.parts, c.source }

// Bytes returns the parts as one text. It is nil if there is too much, or it cannot be read.
func (c *Clipboard) Bytes() []byte {
	if all := editing.AsLines(c.parts, c.editor.panes.Focused().State().LineEnd); all.Len() <= MaxCopied {
		if whole, err := all.Bytes(0, all.Len()); err == nil {
			return whole
		}
	}
	return nil
}
