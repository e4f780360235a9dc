package wire

import (
	"os"
	"strings"
	"testing"
)

func TestSampleReviewLinksOpen(t *testing.T) {
	edit, _ := LinkFromSecret("https://example.org", [16]byte{1})
	review, _ := edit.Review()
	wanted := []Link{edit.Comment(), edit.ViewThreads(), edit.AsFolder().Comment(), edit.AsFolder().ViewThreads()}
	data, err := os.ReadFile("../../testdata/review/links-v1.txt")
	lines := strings.Fields(string(data))
	if err != nil || len(lines) != len(wanted) {
		t.Fatal(lines, err)
	}
	for i, line := range lines {
		link, err := ParseLink(line)
		its, _ := link.Review()
		_, textKey := link.Keys()
		comments := i%2 == 0
		if err != nil || link != wanted[i] || link.String() != line || textKey != nil || link.CanComment() != comments || its.CanEdit() != comments || its.View() != review.View() {
			t.Errorf("link %d is read as %v, %v", i, link, err)
		}
		if _, has := link.View().Review(); has || link.ViewThreads().Comment().CanComment() || link.View().Comment() != link.View() {
			t.Errorf("link %d gains rights", i)
		}
	}
}
