//go:build unix

package main

import (
	"os"
	"strings"
	"testing"

	"quire/collab"
	"quire/internal/richtext/quirefile"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

const (
	harbour          = "quire 1\nThe boats came in late,\nas {link=a.org|the log} says.\n"
	harbourFormatted = "quire 1\nThe ships came in {strike|late},\nas {link=b.org|the log} says.\n"
)

func TestLogSaysFormatsAndFindsWords(t *testing.T) {
	base, err := quirefile.Decode([]byte(harbour))
	noError(t, err)
	r, ben := collab.New(1, base), undo.Author{ID: 2, Name: "Ben"}
	noError(t, r.Edit(undo.Meta{Author: ben, Time: 1}, piece.Edit{From: 27, To: 34, Key: "link", Value: "b.org/\x1b[2J"}),
		r.Edit(undo.Meta{Author: ben, Time: 2}, piece.Edit{From: 18, To: 22, Key: "strike", Value: "on"}),
		r.Edit(undo.Meta{Author: ben, Time: 3}, piece.Edit{From: 4, To: 9, Text: "ships"}))
	timeline, err := history.New(base, history.Stamp{}, r.Since(nil))
	noError(t, err)
	for o, want := range map[logOptions]string{
		{}:                `Ben  +5 -5  strike-through on "late"; link of "the log": a.org -> b.org/`,
		{asJSON: true}:    `"inserted":0,"deleted":0,"formats":[{"key":"strike","old":"","new":"on","line":1,"text":"late","summary":"strike-through on \"late\""}]}`,
		{search: "boats"}: "Ben  +5 -5  went: The boats came in late,\n",

		{search: "ships", asJSON: true}: `"found":{"gain":1,"count":1,"text":"The ships came in late,"}}`,
	} {
		var printed strings.Builder
		out := newListing(&printed)
		noError(t, o.finish(out, printLog(out, history.Lineage{timeline}, 0, o)))
		if got := printed.String(); !strings.Contains(got, want) || strings.Contains(got, "\x1b") {
			t.Errorf("%+v printed\n%s\nwant %s", o, got, want)
		}
	}
}

func TestDiffOfTwoFiles(t *testing.T) {
	u := ownerOf(t, "a.quire", harbour)
	u.WriteFile("b.quire", harbourFormatted)
	const header = "--- a.quire\n+++ b.quire\n@@ -1,2 +1,2 @@\n"
	r := u.Run("diff", "a.quire", "b.quire")
	if r.Stdout != header+"-The boats came in late,\n+The ships came in late,\n as the log says.\n\\ No newline at end of file\n" ||
		r.Stderr != "quire: 2 changes of format are left out; --formats lists them\n" {
		t.Errorf("a plain diff gave %+v", r)
	}
	wantPrinted(t, u, header+"The [-boats-]{+ships+} came in late,\nas the log says.\n"+
		"b.quire:1: strike-through on \"late\"\nb.quire:2: link of \"the log\": a.org -> b.org\n", "diff", "a.quire", "b.quire", "--words", "--formats")
	wantPrinted(t, u, "", "diff", "a.quire", "a.quire")
	refuse(t, u, 2, "versions of one file", "diff", "a.quire", "b.quire", "--from", "1")
	refuse(t, u, 1, "there is no file c", "diff", "a.quire", "c")
	refuse(t, u, 1, "is a folder", "diff", "a.quire", ".")
}

func TestFormatsAndWordsOfAFolder(t *testing.T) {
	t.Parallel()
	u, _, _ := folderSharers(t, map[string]string{"a.quire": harbour, "b.quire": "quire 1\nlate\n", "old.txt": "two boats\n"})
	writeTree(t, u, map[string]string{"a.quire": harbourFormatted, "b.quire": "quire 1\n{bold|late}\n", "new.txt": "Boats for hire, by the hour\n"})
	noError(t, os.Remove(u.Path("text/old.txt")))
	succeed(t, u, "sync", "text")
	for args, wants := range map[string][]string{
		"log text":                    {`b.quire  +0 -0  bold on "late"`, `link of "the log": a.org -> b.org`},
		"log text --search boats":     {"went: The boats came", "new.txt  came: Boats for hire", "old.txt  went: two boats"},
		"diff text --words --formats": {"The [-boats-]{+ships+} came", "[-two boats-]\n", `b.quire:1: bold on "late"`},
	} {
		got := succeed(t, u, strings.Fields(args)...)
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s printed\n%s\nwant %s", args, got, want)
			}
		}
	}
	if r := u.Run("diff", "text"); strings.Contains(r.Stdout, "b.quire") || !strings.Contains(r.Stderr, "3 changes of format are left out") {
		t.Errorf("a plain diff gave %+v", r)
	}
}
