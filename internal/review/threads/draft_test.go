package threads_test

import (
	"testing"

	"quire/internal/review/threads"
	"quire/piece"
)

func TestSeveralEditsWithinOneSuggestion(t *testing.T) {
	for name, c := range map[string]struct {
		edits   []piece.Edit
		preview string
		cursor  int
	}{
		"the last runs on into the text":  {[]piece.Edit{{From: 8, To: 15}, {From: 5, To: 6, Text: "X"}}, "one 12twoaXcd three", 11},
		"with another's words in between": {[]piece.Edit{{From: 11, To: 15}, {From: 5, To: 6, Text: "X"}}, "one 12twoaXcdef three", 11},
	} {
		t.Run(name, func(t *testing.T) {
			ann, ben, _ := team(t, "one two three")
			ann.propose("one |two", "abcdef")
			ben.propose("one |two", "12")
			meet(ann, ben)
			at, err := ann.Suggest(threads.Draft{Edits: c.edits, Positions: []int{6}})
			ann.must(err)
			if got := ann.Preview().Text().String(); got != c.preview || at[0] != c.cursor {
				t.Errorf("the preview is %q, with the cursor at %d", got, at[0])
			}
		})
	}
}
