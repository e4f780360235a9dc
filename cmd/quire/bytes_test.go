//go:build unix

package main

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// editing starts the editor on a new user's file f.
func editing(t *testing.T, raw string) (*ptytest.User, *ptytest.Term) {
	t.Helper()
	u := ptytest.NewUser(t, "writer")
	u.WriteFile("f", raw)
	return u, start(u, "f")
}

// saveTyped types at the cursor, and waits for the save to end.
func saveTyped(term *ptytest.Term, text string) {
	term.Type(text)
	term.WaitFor("modified")
	term.Press("Ctrl+S")
	term.WaitFor("  saved")
}

func wantBytes(t *testing.T, u *ptytest.User, name, want string) {
	t.Helper()
	if got := u.ReadFile(name); got != want {
		t.Errorf("%s holds %.200q, want %.200q", name, got, want)
	}
}

func TestUntouchedBytesAreKept(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ raw, typed, shown, status string }{
		"mixed":      {"a\r\nb\nc\r\n", "xa\r\nb\nc\r\n", "3 c", "CRLF (mixed)"},
		"CR":         {"a\rb\r", "xa\rb\r", "a\nb\n", " CR "},
		"mark":       {"\xef\xbb\xbfhi\n", "\xef\xbb\xbfxhi\n", "1 hi", "utf-8-bom"},
		"UTF-16":     {"\xff\xfeh\x00\xe9\x00\n\x00", "\xff\xfex\x00h\x00\xe9\x00\n\x00", "hé", "utf-16le-bom"},
		"Latin":      {"caf\xe9\n", "xcaf\xe9\n", "café", "windows-1252"},
		"binary":     {"\x00\x01\xff\x1b[2Jend", "x\x00\x01\xff\x1b[2Jend", "[2Jend", "LF"},
		"no newline": {"a\nb", "xa\nb", "2 b", "LF"},
		"empty":      {"", "x", "", "LF"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u, term := editing(t, c.raw)
			term.WaitFor(c.shown)
			term.WaitFor(c.status)
			term.Press("Left") // a mark is no cursor stop
			saveTyped(term, "x")
			wantBytes(t, u, "f", c.typed)
			saveTyped(term, "\x7f")
			wantBytes(t, u, "f", c.raw)
			leave(t, term, "Ctrl+Q")
		})
	}
}

func TestOnlyACommandConvertsLineEnds(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "a\r\nb\nc\r\n")
	saveTyped(term, "\r")
	wantBytes(t, u, "f", "\r\na\r\nb\nc\r\n")
	command(term, "Convert line ends")
	saveTyped(term, "\r")
	wantBytes(t, u, "f", "\na\nb\nc\n")
	term.Press("Ctrl+Z")
	term.WaitFor("CRLF (mixed)")
}

func TestALetterThatDoesNotFitOffersUTF8(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "caf\xe9\n")
	term.Type("λ")
	term.Press("Ctrl+S")
	term.WaitFor("(y, n, Esc)")
	term.Press("n")
	term.WaitGone("(y, n, Esc)")
	term.WaitFor(`Not saved: windows-1252 cannot hold "λ"`)
	wantBytes(t, u, "f", "caf\xe9\n")
	term.Press("Ctrl+Q", "y")
	term.WaitFor("UTF-8?")
	leave(t, term, "y")
	wantBytes(t, u, "f", "λcafé\n")
}

func TestReopenAndSaveInAnotherEncoding(t *testing.T) {
	t.Parallel()
	u, term := editing(t, "caf\xe9\n")
	command(term, "Reopen with another")
	term.Type("iso-8859-7\r")
	term.WaitFor("cafι")
	leave(t, term, "Ctrl+Q")
	wantBytes(t, u, "f", "caf\xe9\n")

	term = start(u, "f")
	term.WaitFor("cafι")
	command(term, "Save with another")
	term.Type("utf-16be-bom\r")
	u.WaitForFile("f", "\xfe\xff\x00c\x00a\x00f\x03\xb9\x00\n")
	leave(t, term, "Ctrl+Q")
	if got := succeed(t, u, "cat", "f"); got != "cafι\n" {
		t.Errorf("cat printed %q", got)
	}
}

func TestPeersKeepTheSameBytes(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ raw, typed string }{
		{"a\xff\xc3(b\n", "xa\xff\xc3(b\n"},
		{"\xff\xfe(\x00b\x00\r\x00\n\x00", "\xff\xfex\x00(\x00b\x00\r\x00\n\x00"},
	} {
		p := together(t, "f", c.raw)
		p.waitFor("(b")
		if row := p.b.Lines()[0]; strings.Contains(row, "a(b") || strings.ContainsAny(row, "ÿÃ") {
			t.Errorf("stray bytes have no marks in %q", row)
		}
		p.second.WaitForFile("f", c.raw)
		p.b.Type("x")
		p.first.WaitForFile("f", c.typed)
		p.second.WaitForFile("f", c.typed)
	}
}

func TestANewFileGainsAFinalNewline(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "writer")
	saveTyped(start(u, "f"), "x")
	wantBytes(t, u, "f", "x\n")
}
