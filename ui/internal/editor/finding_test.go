package editor

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

func TestEditsAreOneStepEach(t *testing.T) {
	for _, c := range []struct{ before, script, after string }{
		{"a Ab ab", "Ctrl+F 'ab Enter Esc 'x", "a Ab x"},
		{"a ab Ab", "Ctrl+F 'Ab Esc 'x", "a ab x"},
		{"ab a b a", "Ctrl+F 'a Alt+W Up Esc 'x", "ab a b x"},
		{"a a a", "Ctrl+F 'a Esc F3 F3 Shift+F3 'x", "a x a"},
		{"a a a", "Ctrl+R 'a Enter 'aa Enter n y Esc", "a aa a"},
		{"a A a", "Ctrl+R 'a Enter 'aa Enter a", "aa aa aa"},
		{"k=v\r\nx=y", `Alt+R Ctrl+R '^(.)=(.*)$ Enter '$2\n$1 Enter a`, "v\r\nk\r\ny\r\nx"},
		{"a\r\nb", "Alt+R Ctrl+R '$ Enter '; Enter a", "a;\r\nb;"},
		{"ab abc ab ab", "Ctrl+D Ctrl+D 'x", "x abc x ab"},
		{"abc ab abc", "Shift+Right Shift+Right Ctrl+D Ctrl+D 'x", "xc x xc"},
		{"ab abc ab ab", "Alt+D 'xy", "xy abc xy xy"},
		{"abc\nabc\nabc", "Right Shift+Right Alt+Shift+Down Alt+Shift+Down Alt+Shift+Up 'x", "axc\naxc\nabc"},
		{"a\r\nbb", "Ctrl+A Alt+I ';", "a;\r\nbb;"},
		{"fog food fo", "End Ctrl+L Ctrl+L", "fog food fog"},
	} {
		d := newDesk(t, c.before)
		d.keys(c.script)
		d.holds(c.after)
		d.keys("Ctrl+Z")
		d.holds(c.before)
	}
}

func TestMacro(t *testing.T) {
	d := newDesk(t, "a,1\nb,2\n")
	d.keys("F4 Ctrl+F ', Esc '·=· End '; F4 F5")
	d.holds("a = 1;\nb = 2;\n")
	d.keys("F5") // with no comma left, it stops
	d.holds("a = 1;\nb = 2;\n")
	d.keys("Ctrl+Z")
	d.holds("a = 1;\nb,2\n")
}

func TestReplaceEndsWithTheLastMatch(t *testing.T) {
	filling := strings.Repeat("\n", 300_000) // so that answers come before the matches do
	d := newDesk(t, "a a a"+filling)
	d.keys("Ctrl+R 'a Enter 'b Enter y n y y")
	d.finishJobs()
	if d.holds("b b b" + filling); d.overlay != nil || d.message.Text != "Replaced 3." {
		t.Errorf("it says %q", d.message.Text)
	}
}

// peerEdits brings another window's edits to a text that is as it was opened.
func (d *desk) peerEdits(edits ...piece.Edit) {
	peer := collab.New(7, d.view.doc.Text())
	if err := peer.Edit(undo.Meta{Step: peer.Next()}, edits...); err != nil {
		d.t.Fatal(err)
	}
	records := []record.Record{{Seq: 1, Kind: record.ChangesKind, Data: undo.Encode(peer.Since(nil))}}
	d.handle(Event{Document: &DocumentEvent{1, document.Event{Journal: &document.JournalNews{Records: records, Seq: 1}}}})
	d.handle(Event{})
}

func TestReplaceAllWhileAPeerTypes(t *testing.T) {
	filling := strings.Repeat("\n", 300_000)
	d := newDesk(t, "cat cat cat"+filling)
	d.keys("Ctrl+R 'cat Enter 'dog Enter a")
	d.peerEdits(piece.Edit{From: 5, To: 5, Text: "o"}, piece.Edit{Text: "> "})
	d.finishJobs()
	d.holds("> dog coat dog" + filling)
	d.keys("Ctrl+Z")
	d.holds("> cat coat cat" + filling)
}

func TestBrokenPatternChangesNothing(t *testing.T) {
	d := newDesk(t, "a(b")
	d.keys("Alt+R Ctrl+R 'a( Enter Enter")
	if d.holds("a(b"); d.overlay.(*finder).status != "missing closing )" {
		t.Errorf("it says %q", d.overlay.(*finder).status)
	}
}

func TestPiping(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands need sh")
	}
	for _, c := range []struct{ script, after, words string }{
		{"Alt+| 'sort Enter", "a b\nb a\n", ""},
		{"Alt+D Alt+| 'echo·x Enter", "x a\na x\n", ""},
		{"Alt+| 'echo·x;echo·oh·no>&2;false Enter", "b a\na b\n", "oh no"},
		{"Alt+| 'false Enter", "b a\na b\n", "nothing was changed"},
		{"Alt+| 'yes Enter", "b a\na b\n", "more than 128 MiB"},
		{"Alt+D Alt+| 'head·-c·70000000·/dev/zero Enter", "b a\na b\n", "more than 128 MiB"},
		{"Alt+| 'sort Enter Esc", "b a\na b\n", "Stopped"},
		{"Alt+| 'sort Enter Right 'x", "bx a\na b\n", "text changed"},
	} {
		d := newDesk(t, "b a\na b\n")
		d.keys(c.script)
		d.finishJobs()
		if d.holds(c.after); !strings.Contains(d.message.Text, c.words) {
			t.Errorf("%s says %q", c.script, d.message.Text)
		}
	}
}

func TestUnsavedAgainstAFlagForEachByte(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		u, want := unsaved{length: 40}, make([]bool, 41)
		for range 8 {
			from := rapid.IntRange(0, u.length).Draw(t, "from")
			e := piece.Edit{From: from, To: rapid.IntRange(from, min(from+4, u.length)).Draw(t, "to"), Text: rapid.StringMatching("a{0,3}").Draw(t, "text")}
			u.follow(&e)
			want = slices.Replace(want, e.From, e.To, slices.Repeat([]bool{true}, e.Len())...)
			want[from] = true
			got := make([]bool, u.length+1)
			for _, r := range u.ranges(0, len(got)) {
				copy(got[r.From():], slices.Repeat([]bool{true}, r.To()-r.From()))
			}
			if !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
