package term

import (
	"bytes"
	"runtime"
	"strings"
	"testing"

	"quire/ui/internal/input"
)

// pour feeds a decoder so many bytes that would be keys outside a paste.
func pour(d *decoder, size int) (events []input.Event) {
	read := bytes.Repeat([]byte("ab\x11\r\x1b[A\x1b"), 512)
	for ; size > 0; size -= len(read) {
		events = append(events, d.feed(read[:min(size, len(read))])...)
	}
	return events
}

func allocated(work func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestALongPasteIsRefusedBeforeItEnds(t *testing.T) {
	var d decoder
	d.feed([]byte(pasteStart))
	var events []input.Event
	if n := allocated(func() { events = pour(&d, 3*input.MaxPasted) }); n > input.MaxPasted*9/8 {
		t.Errorf("it took %d bytes", n)
	}
	if got := describeEvents(events); got != "refused" {
		t.Fatalf("it gave %.80s", got)
	}
	events = append(d.expire(), d.feed([]byte(strings.Repeat("more", 100)))...)
	events = append(events, d.feed([]byte(pasteEnd+"a"+pasteStart+"b"+pasteEnd))...)
	if got := describeEvents(events); got != `a paste"b"` {
		t.Errorf("then came %.80s", got)
	}
}

func TestAPasteAtTheLimitIsCopiedTwice(t *testing.T) {
	var d decoder
	var events []input.Event
	d.feed([]byte(pasteStart))
	n := allocated(func() { events = append(pour(&d, input.MaxPasted), d.feed([]byte(pasteEnd))...) })
	if len(events) != 1 || len(events[0].Paste) != input.MaxPasted || n > input.MaxPasted*17/8 {
		t.Errorf("%d events took %d bytes", len(events), n)
	}
}

func TestWhatFollowsAPasteThatPaused(t *testing.T) {
	long := strings.Repeat("b", maxTyped+1)
	for after, want := range map[string]string{
		"b\x11":                     "b Ctrl+Q",
		"\x1b[A":                    "Up",
		pasteEnd + "c":              "c",
		"b\x11" + pasteEnd + "c":    `paste"b\x11" c`,
		long:                        `paste"` + long + `"`,
		pasteStart + "b" + pasteEnd: `paste"b"`,
	} {
		var d decoder
		events := append(d.feed([]byte(pasteStart+"a")), d.expire()...)
		for i := range len(after) {
			events = append(events, d.feed([]byte{after[i]})...)
		}
		if got := describeEvents(append(events, d.expire()...)); got != `paste"a" `+want {
			t.Errorf("%q gives %s, want %s", after, got, want)
		}
	}
}
