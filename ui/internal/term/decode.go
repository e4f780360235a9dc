package term

import (
	"bytes"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"quire/internal/app/bounded"
	"quire/ui/internal/input"
)

const (
	esc = 0x1b
	del = 0x7f

	// maxSequence bounds the bytes that are held back as an unfinished sequence.
	maxSequence = 256

	// How long to wait for the rest of something that has begun.
	keyTimeout      = 40 * time.Millisecond // it may be a whole key, such as Esc
	sequenceTimeout = 500 * time.Millisecond
	pasteTimeout    = 3 * time.Second
)

// A decoder turns the bytes from a terminal into events, however they are cut
// into reads. It drops what it does not know. It looks at each pasted byte a
// bounded number of times, so a paste costs time linear in its size.
type decoder struct {
	held    []byte // an unfinished sequence, or what may start a paste's end
	pasting pasting
	paste   bounded.Buffer

	backspaceIsDel bool // which leaves BS for Ctrl+Backspace
}

// feed takes more bytes, and returns the events that they complete.
func (d *decoder) feed(p []byte) []input.Event {
	d.held = append(d.held, p...)
	return d.decode(false)
}

// timeout returns how long to wait for more bytes before calling expire, or 0 if none are due.
func (d *decoder) timeout() time.Duration {
	switch {
	case d.pasting == inPaste:
		return pasteTimeout
	case len(d.held) == 0:
		return 0
	case d.pasting == stalled:
		return keyTimeout
	case d.held[0] != esc, len(d.held) > 2 && d.held[1] == '[':
		return sequenceTimeout
	}
	return keyTimeout
}

// expire returns what the held bytes mean if no more are coming.
func (d *decoder) expire() []input.Event { return d.decode(true) }

// decode consumes d.held.
func (d *decoder) decode(final bool) (events []input.Event) {
	for more := true; more; {
		var ev input.Event
		switch {
		case d.pasting == inPaste:
			ev = d.gather(final)
			more = d.pasting == noPaste
		case len(d.held) == 0:
			more = false
		case d.pasting == stalled:
			d.pasting = afterStall(d.held, final)
			more = d.pasting != stalled
		case bytes.HasPrefix(d.held, []byte(pasteStart)):
			d.held = d.held[len(pasteStart):]
			d.startPaste()
		case d.held[0] == '\b' && d.backspaceIsDel:
			ev.Key, d.held = "Ctrl+Backspace", d.held[1:]
		default:
			var n int
			ev, n = next(d.held, final)
			d.held, more = d.held[n:], n > 0
		}
		if ev.Key != "" || ev.Mouse != nil || ev.Paste != nil || ev.LongPaste {
			events = append(events, ev)
		}
	}
	return events
}

// next decodes the start of b, and returns how many bytes it took. That is 0 if
// it needs more, which final forbids. The event is empty if they mean nothing.
func next(b []byte, final bool) (input.Event, int) {
	switch {
	case b[0] != esc:
		return plain(b, 0, final)
	case len(b) == 1 && !final:
		return input.Event{}, 0
	case len(b) == 1:
		return input.Event{Key: "Esc"}, 1
	case b[1] == esc:
		return doubleEsc(b, final)
	case b[1] == '[' || b[1] == 'O':
		if len(b) > 2 || !final {
			return sequence(b, final)
		}
	case b[1] == ']' || b[1] == 'P':
		if n, ok := reply(b, final); ok {
			return input.Event{}, n
		}
	}
	ev, n := plain(b[1:], input.Alt, final)
	if n == 0 {
		return ev, 0
	}
	return ev, n + 1
}

// plain decodes one character or control byte.
func plain(b []byte, mods input.Mod, final bool) (input.Event, int) {
	if !utf8.FullRune(b) && !final {
		return input.Event{}, 0
	}
	r, n := utf8.DecodeRune(b)
	if r == utf8.RuneError && n == 1 {
		return input.Event{}, 1
	}
	if mods != 0 && unicode.IsUpper(r) {
		mods |= input.Shift
	}
	return input.Event{Key: runeKey(r, mods)}, n
}

// doubleEsc tells Alt with an arrow or an editing key, as rxvt and macOS send it,
// from Esc and then another key.
func doubleEsc(b []byte, final bool) (input.Event, int) {
	introduced := len(b) > 2 && (b[2] == '[' || b[2] == 'O')
	numbered := len(b) > 3 && b[2] == '[' && strings.IndexByte("235678", b[3]) >= 0
	arrow := introduced && len(b) > 3 && strings.IndexByte("ABCDabcd", b[3]) >= 0
	switch {
	case !final && (len(b) == 2 || len(b) == 3 && introduced || len(b) == 4 && numbered):
		return input.Event{}, 0
	case arrow, numbered && len(b) > 4 && strings.IndexByte("~$^@", b[4]) >= 0:
		ev, n := sequence(b[1:], true)
		mods, name := ev.Key.Split()
		return input.Event{Key: input.Named(name, mods|input.Alt)}, n + 1
	}
	return input.Event{Key: "Esc"}, 1
}

// reply measures an OSC or DCS string, with which a terminal answers a query.
// These start as Alt+] and Alt+Shift+P do, so only a whole one counts.
func reply(b []byte, final bool) (n int, ok bool) {
	if len(b) > 2 && b[2] != '>' && (b[2] < '0' || b[2] > '9') {
		return 0, false
	}
	for i := 2; i < len(b); i++ {
		switch {
		case b[i] == '\a', b[i] == '\\' && b[i-1] == esc:
			return i + 1, true
		case b[i] < ' ' && b[i] != esc, b[i-1] == esc && i > 2, i > maxSequence:
			return 0, false
		}
	}
	return 0, !final
}

// sequence decodes a CSI or SS3 sequence.
func sequence(b []byte, final bool) (input.Event, int) {
	end := 2
	for end < len(b) && end < maxSequence && b[end] >= ' ' && b[end] < '@' && !rxvtShift(b[2:end+1]) {
		end++
	}
	switch {
	case bytes.HasPrefix(b, []byte("\x1b[[")): // F1 to F5 on the Linux console
		end = 3
	case bytes.HasPrefix(b, []byte("\x1b[M")): // a mouse report in the X10 form
		end = 5
	}
	switch {
	case end >= len(b) && final:
		return input.Event{}, len(b)
	case end >= len(b):
		return input.Event{}, 0
	case b[1] == '[' && b[2] == 'M':
		return input.Event{Mouse: x10Mouse(b[3], b[4], b[5])}, end + 1
	case b[end] < ' ' || b[end] > '~': // Cut short: this byte starts something else.
		return input.Event{}, end
	case b[1] == 'O':
		return input.Event{Key: ss3Key(string(b[2:end]), b[end])}, end + 1
	case b[2] == '<':
		return input.Event{Mouse: sgrMouse(string(b[3:end]), b[end])}, end + 1
	}
	return input.Event{Key: csiKey(string(b[2:end]), b[end])}, end + 1
}

// rxvtShift reports whether body is a number and then '$', which ends a shifted key in rxvt.
func rxvtShift(body []byte) bool {
	return string(bytes.TrimLeft(body, "0123456789")) == "$"
}
