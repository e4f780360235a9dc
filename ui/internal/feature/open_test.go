package feature_test

import (
	"slices"
	"testing"

	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

func TestAFileStaysListedWhileItsPlaceIsTyped(t *testing.T) {
	b := newBench(t, "a", "")
	b.keys("Ctrl+O")
	b.answer(job.News{Paths: []string{"cmd/inv/main.go", "other.go"}})
	for _, more := range []string{"main.go", ":", "12", ":", "18"} {
		b.write(more)
		b.shows("cmd/inv/main.go")
	}
	if !slices.ContainsFunc(b.send(editor.Event{Event: input.Event{Key: "Enter"}}, 1), func(effect editor.Effect) bool {
		open, ok := effect.(editor.Open)
		return ok && open.Request.Path == "cmd/inv/main.go" && open.Place == location.Place{Line: 12, Column: 18}
	}) {
		t.Error("it is not opened at its place")
	}
}
