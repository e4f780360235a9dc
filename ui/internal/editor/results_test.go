package editor

import (
	"testing"

	"quire/internal/language"
)

func TestResultsLeaveTheirEventAlone(t *testing.T) {
	var r Results
	recorded := []language.Place{{Pos: 1}}
	r.Places("one", recorded)
	r.Rows[0].Pos++
	if recorded[0].Pos != 1 {
		t.Error("following an edit changed what was recorded")
	}
}
