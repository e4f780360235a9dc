package review

import (
	"strings"
	"testing"

	"quire/piece"
)

func TestAnOpenerIsFoundAcrossWindows(t *testing.T) {
	for at := searchStep - markerSize; at <= searchStep; at++ {
		before := strings.Repeat("a", at)
		if !hasOpener(piece.FromString(before + opener)) {
			t.Errorf("missed the marker at %d", at)
		}
		if hasOpener(piece.FromString(before + opener[1:])) {
			t.Errorf("took a shorter run at %d for a marker", at)
		}
	}
}
