package feature_test

import (
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"

	"quire/collab"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/piece"
	"quire/ui/internal/editor"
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
		b := newBench(t, "a.txt", c.before)
		b.keys(c.script)
		b.holds(c.after)
		b.keys("Ctrl+Z")
		b.holds(c.before)
	}
}

func TestMacro(t *testing.T) {
	b := newBench(t, "a.txt", "a,1\nb,2\n")
	b.keys("F4 Ctrl+F ', Esc '·=· End '; F4 F5")
	b.holds("a = 1;\nb = 2;\n")
	b.keys("F5") // with no comma left, it stops
	b.holds("a = 1;\nb = 2;\n")
	b.keys("Ctrl+Z")
	b.holds("a = 1;\nb,2\n")
}

func TestReplaceEndsWithTheLastMatch(t *testing.T) {
	filling := strings.Repeat("\n", 300_000) // so that answers come before the matches do
	b := newBench(t, "a.txt", "a a a"+filling)
	b.keys("Ctrl+R 'a Enter 'b Enter y n y y")
	b.finishJobs()
	b.holds("b b b" + filling)
	if b.Overlay() != nil || b.Message().Text != "Replaced 3." {
		t.Errorf("it says %q", b.Message().Text)
	}
}

// peerEdits brings another window's edits to a text that is as it was opened.
func (b *bench) peerEdits(edits ...piece.Edit) {
	b.editsOf(collab.New(7, b.View().Doc.Text()), 1, edits...)
}

// editsOf is peerEdits for a peer that goes on editing. Seq counts its calls.
func (b *bench) editsOf(peer *collab.Replica, seq uint64, edits ...piece.Edit) {
	if err := peer.Edit(undo.Meta{Step: peer.Next()}, edits...); err != nil {
		b.t.Fatal(err)
	}
	records := []record.Record{{Seq: seq, Kind: record.ChangesKind, Data: undo.Encode(peer.Since(nil))}}
	b.toDocument(document.Event{Journal: &document.JournalNews{Records: records, Seq: seq}})
	b.send(editor.Event{}, 1)
}

func TestReplaceAllWhileAPeerTypes(t *testing.T) {
	filling := strings.Repeat("\n", 300_000)
	b := newBench(t, "a.txt", "cat cat cat"+filling)
	b.keys("Ctrl+R 'cat Enter 'dog Enter a")
	b.peerEdits(piece.Edit{From: 5, To: 5, Text: "o"}, piece.Edit{Text: "> "})
	b.finishJobs()
	b.holds("> dog coat dog" + filling)
	b.keys("Ctrl+Z")
	b.holds("> cat coat cat" + filling)
}

func TestBrokenPatternChangesNothing(t *testing.T) {
	b := newBench(t, "a.txt", "a(b")
	b.keys("Alt+R Ctrl+R 'a( Enter Enter")
	b.holds("a(b")
	b.shows("missing closing )")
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
		b := newBench(t, "a.txt", "b a\na b\n")
		b.keys(c.script)
		b.finishJobs()
		b.holds(c.after)
		if !strings.Contains(b.Message().Text, c.words) {
			t.Errorf("%s says %q", c.script, b.Message().Text)
		}
	}
}

func TestFindInFilesShowsItsSwitchesAndWhatItSkipped(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("a", []byte("cats\n"), 0o600), os.WriteFile("b", []byte("\x00\x01cat"), 0o600)); err != nil {
		t.Fatal(err)
	}
	b := newBench(t, "a.txt", "")
	b.keys("Ctrl+F Alt+W Esc Alt+G 'cat")
	if _, _, look := b.find("Alt+W word"); look != b.Env().Theme.Selection {
		t.Error("whole word is on, and is not shown so")
	}
	b.keys("Enter")
	b.finishJobs()
	b.shows("0 lines in this folder; skipped 1 binary file.")
	b.keys("Alt+G Alt+W Alt+R 'c(a Enter")
	b.shows("issing closing )")
	b.keys("') Enter")
	b.finishJobs()
	b.shows("1 line; skipped 1 binary file")
	b.shows("a:1  cats")
}
