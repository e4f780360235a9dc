package threads_test

import "testing"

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
