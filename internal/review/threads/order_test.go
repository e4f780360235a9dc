package threads_test

import "testing"

func TestSuggestionsThatComeToOnePlaceAreShownInOrder(t *testing.T) {
	ann, ben, cy := team(t, "one two three")
	cy.propose("one| two", "A")
	ben.propose("two| three", "B")
	meet(ann, ben, cy)
	ann.replace(" two", "") // each of these checks the preview
	ann.undo()
}
