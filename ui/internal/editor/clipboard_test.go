package editor

import (
	"strings"
	"testing"

	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

func TestPasteInAField(t *testing.T) {
	for script, want := range map[string]string{
		"Ctrl+V Ctrl+G Ctrl+V Enter 'x":               "2\nx2\na2",
		"Down Ctrl+F Ctrl+V Esc 'x":                   "2\nax",
		"Ctrl+R 'a Enter Ctrl+V Enter a":              "2\n22",
		"Down Ctrl+P 'select·all Ctrl+V Enter Esc 'x": "2\nxa2",
	} {
		d := newDesk(t, "2\na2")
		d.keys("Ctrl+C " + script)
		d.holds(want)
	}
}

func TestAFieldWaitsForTheSystemsClipboard(t *testing.T) {
	b := newBench("a", "")
	b.start.Clipboard = true
	answer := func() {
		b.after(Event{Job: &JobNews{b.hold.job.id, job.News{Outputs: [][]byte{[]byte("one\ntwo\n")}}}})
	}
	b.press("Ctrl+F", "Ctrl+V", "x")
	if answer(); b.query.Text != "one twox" {
		t.Errorf("the finder holds %q", b.query.Text)
	}
	b.press("Ctrl+V", "Esc")
	b.Handle(Event{Time: b.hold.until.UnixMilli()})
	if answer(); b.query.Text != "one twox" || b.text() != "" {
		t.Errorf("a late answer left %q to find, and the text %q", b.query.Text, b.text())
	}
}

func TestAPasteTakesAnotherFilesLineEnds(t *testing.T) {
	const mixed = "a\r\nb\r\nc\n"
	b := newBench("a", mixed)
	b.press("Ctrl+A", "Ctrl+X")
	b.view.doc.Encoding().SampleLineEnds() // an empty text has LF
	if b.press("Ctrl+V"); b.text() != mixed {
		t.Errorf("its own file got %q", b.text())
	}
	for target, want := range map[string]string{"\n": "a\nb\nc\n\n", "\r": "a\rb\rc\r\r", "\r\n": mixed + "\r\n"} {
		b.opens(target)
		c, err := b.Checkpoint()
		if err == nil {
			b.Editor, err = Restore(c)
		}
		if err != nil {
			t.Fatal(err)
		}
		if b.press("Ctrl+V"); b.text() != want {
			t.Errorf("a file of %q got %q", target, b.text())
		}
	}
}

func TestAHugePasteKeepsItsLineEnds(t *testing.T) {
	text := strings.Repeat("a line of text\r\n", mostCopied/16+1)
	b := newBench("a", text)
	b.press("Ctrl+A", "Ctrl+C")
	b.opens("b")
	if b.press("Ctrl+V"); b.text() != text+"b" || !strings.Contains(b.message.Text, "line ends") {
		t.Errorf("%d bytes came of %d: %q", len(b.text())-1, len(text), b.message.Text)
	}
}

func TestARefusedPasteNamesTheLimit(t *testing.T) {
	for _, c := range []struct {
		script string
		event  input.Event
		limit  string
	}{
		{"", input.Event{LongPaste: true}, "128 MiB"},
		{"Ctrl+F", input.Event{LongPaste: true}, "128 MiB"},
		{"Ctrl+A Alt+I", input.Event{Paste: make([]byte, 2<<20)}, "128 MiB"},
		{"Ctrl+G", input.Event{Paste: make([]byte, 17<<10)}, "16 KiB"},
	} {
		text := strings.Repeat("a\n", 100)
		d := newDesk(t, text)
		d.keys(c.script)
		d.handle(Event{Event: c.event})
		d.shows(c.limit)
		d.holds(text)
	}
}

func TestAClipboardThatFailsPastesNothingElse(t *testing.T) {
	d := newDesk(t, "a")
	d.start.Clipboard = true
	d.keys("Ctrl+C Ctrl+V")
	d.handle(Event{Job: &JobNews{d.hold.job.id, job.News{Failure: "too large"}}})
	d.shows("Too large.")
	d.holds("a")
}

func TestPastedLinesGetTheFilesEnds(t *testing.T) {
	d := newDesk(t, "\r\n")
	d.handle(Event{Event: input.Event{Paste: []byte("a\rb\nc\r\n\r\r\n\nd")}})
	d.holds("a\r\nb\r\nc\r\n\r\n\r\n\r\nd\r\n")
}
