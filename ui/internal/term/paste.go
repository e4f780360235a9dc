package term

import (
	"bytes"
	"runtime/debug"

	"quire/internal/app/bounded"
	"quire/ui/internal/input"
)

const (
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"

	largePaste = 16 << 20

	// maxTyped is more bytes than anybody types with no gap of keyPatience.
	maxTyped = 32
)

// pasting is how far a paste has got.
type pasting int

const (
	noPaste pasting = iota
	// Bytes are text, up to the mark that ends the paste.
	inPaste
	// The bytes stopped with no such mark, and the text so far was delivered. The
	// mark may be lost, or the line slow. What comes next tells which.
	stalled
)

// gather moves the held bytes into the paste, but for those that may start its
// end. The event is the paste once it has ended or stalled, or its refusal as
// soon as it is too long. After that, its bytes are dropped as they come.
func (d *decoder) gather(final bool) (ev input.Event) {
	text, rest, ended := bytes.Cut(d.held, []byte(pasteEnd))
	if at := bytes.LastIndexByte(text, esc); !ended && !final && at >= 0 && startsPasteEnd(text[at:]) {
		text, rest = text[:at], text[at:]
	}
	refused := d.paste.Over()
	_, err := d.paste.Write(text)
	ev.LongPaste = err != nil && !refused
	d.held = append(d.held[:0], rest...)
	switch {
	case ended:
		d.pasting = noPaste
	case final:
		d.pasting = stalled
	default:
		return ev
	}
	if all := d.paste.Take(); len(all) > 0 {
		ev.Paste = all
	}
	if len(ev.Paste) > largePaste {
		debug.FreeOSMemory() // otherwise the chunks would lie beside the copies that the editor makes
	}
	return ev
}

func (d *decoder) startPaste() {
	d.pasting, d.paste = inPaste, bounded.Buffer{Most: input.MaxPasted}
}

func startsPasteEnd(b []byte) bool { return bytes.HasPrefix([]byte(pasteEnd), b) }

// afterStall tells whether some bytes are keys or more of the paste, or leaves
// it paused if it is too soon to say.
func afterStall(b []byte, final bool) pasting {
	end, start := bytes.Index(b, []byte(pasteEnd)), bytes.Index(b, []byte(pasteStart))
	switch {
	case start >= 0 && (end < 0 || start < end):
		return noPaste
	case end >= 0, len(b) > maxTyped && b[0] != esc: // the mouse's reports come in bursts too
		return inPaste
	case final, len(b) > maxTyped:
		return noPaste
	}
	return stalled
}
