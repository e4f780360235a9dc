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
