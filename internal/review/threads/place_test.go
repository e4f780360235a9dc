package threads_test

import (
	"strings"
	"testing"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
)

func TestANewThreadIsPlacedWhileChangesWaitToBeMerged(t *testing.T) {
	ann, ben, _ := team(t, "one two\n")
	ben.replace("one", "eleven")
	ann.me.Queue(ben.me.Replica().Since(nil))
	id := ann.propose("two", "three")
	if !ann.Get(id).Live() {
		t.Fatal("the suggestion does not show")
	}
	meet(ann, ben)
	ann.accept(id)
	ann.holds("eleven three\n")
}

func TestASuggestionShowsAgainWhenTheWordsThatMadeItAreChanged(t *testing.T) {
	ann, _, _ := team(t, "one two\n")
	id := ann.propose("one |two", "and a half ")
	ann.replace("one |two", "and a half ")
	if ann.Get(id).Live() {
		t.Fatal("it still shows, though the text has its words")
	}
	ann.replace("a half", "a third")
	if !ann.Get(id).Live() {
		t.Error("it does not show, as it would to someone who came later")
	}
}

func TestJudgingASuggestionAgainChangesNothing(t *testing.T) {
	ann, ben, _ := team(t, "one\n")
	_, err := ben.Suggest(threads.Draft{Edits: []piece.Edit{{To: 3, Text: "one", Props: piece.Props{}.With("bold", "1")}}})
	ben.must(err)
	meet(ann, ben)
	ann.replace("one", "one")
	fit := ann.Suggestions()[0].Fit
	ann.must(ann.me.Edit([]piece.Edit{{To: 1, Key: "italic", Value: "1"}}, false))
	if again := ann.Suggestions()[0].Fit; again != fit {
		t.Errorf("its fit was %v, and is %v", fit, again)
	}
}

func TestAThreadFromAFileThatHasBeenCutShortIsGone(t *testing.T) {
	ann, _, _ := team(t, strings.Repeat("filler\n", remark.Reach/3)+prose)
	id := ann.comment("in March", "why?")
	ben, _, _ := team(t, "All that is left.\n")
	ben.Adopt(ann.Export())
	if got := ben.around(id); got != "gone: " {
		t.Errorf("it is at %q", got)
	}
}

func TestAnExportedSuggestionStillTakesItsNewline(t *testing.T) {
	ann, _, cy := team(t, "one\ntwo")
	r := *cy.Get(cy.propose("two", "")).Opener
	r.Proposal = &remark.Proposal{Newline: true} // as from a Word file
	ann.Receive(&r)
	ann.Settle()
	ben, _, _ := team(t, ann.text())
	ben.Adopt(ann.Export())
	for _, p := range []*person{ann, ben} {
		p.accept(r.ID)
		p.holds("one")
	}
}
