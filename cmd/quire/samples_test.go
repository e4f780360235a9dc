//go:build unix

package main

import (
	"os"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// withSample returns a user whose a.txt has this text, and a stored journal's folder.
func withSample(t *testing.T, sample, text string) *ptytest.User {
	u := ownerOf(t, "a.txt", text)
	if err := os.CopyFS(string(journalPlace(t, u, "a.txt")), os.DirFS("../../testdata/journal/"+sample)); err != nil {
		t.Fatal(err)
	}
	return u
}

// The file was edited, shared and changed, and then its link was ended.
func TestStoredEarlierHistory(t *testing.T) {
	u := withSample(t, "earlier-v1", "one old\ntwo\n")
	if got := versions(t, u, "a.txt", "--earlier"); got != `-2:"old\n" -1:"one old\n" 0:"one old\n" 1:"one old\ntwo\n" ` {
		t.Errorf("the versions are %s", got)
	}
}

// The editor was killed after the first word, before it had journalled the file's text.
func TestStoredPartialBase(t *testing.T) {
	text := strings.Repeat("a line of a long file\n", 1_000_000)
	t.Run("the same file", func(t *testing.T) {
		u := withSample(t, "partial-v2", text)
		if succeed(t, u, "cat", "a.txt") != "new "+text || succeed(t, u, "cat", "a.txt", "--at", "0") != text {
			t.Error("the text or its base is wrong")
		}
	})
	t.Run("another file", func(t *testing.T) {
		u := withSample(t, "partial-v2", "other\n")
		if got := u.Run("cat", "a.txt"); got.Stdout != "other\n" || !strings.Contains(got.Stderr, "What you typed is in") {
			t.Errorf("got %+v", got)
		}
	})
}

// With the journal locked, the second word was saved and the third left unsaved.
func TestStoredParcel(t *testing.T) {
	opensAs(t, withSample(t, "parcel-v1", "one two old\n"), "a.txt", "one two three old\n")
}
