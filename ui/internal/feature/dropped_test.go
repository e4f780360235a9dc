package feature_test

import (
	"testing"

	"quire/internal/language"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

func TestADroppedEditOfAServerIsToldOf(t *testing.T) {
	for name, goOn := range map[string]func(*bench){
		"a prompt":    func(b *bench) { b.keys("Ctrl+G") },
		"another tab": func(b *bench) { b.opens("b.go") },
	} {
		t.Run(name, func(t *testing.T) {
			b := servedBench(t, "old\n")
			b.keys("F2 'new Enter")
			answer := language.Answer{Changes: []language.Change{change(b.version(), 0, 3, "new")}}
			goOn(b)
			b.serverSays(answer)
			b.shows("Renaming was stopped, since you went on.")
		})
	}
}

func TestAFullMacroSaysSo(t *testing.T) {
	b := newBench(t, "a", "")
	b.keys("F4")
	for range 10_001 {
		b.Handle(editor.Event{Event: input.Event{Key: "Left"}, Time: b.Env().Millis()})
	}
	b.keys("Left")
	b.shows("macro is full")
	b.keys("F4")
	b.shows("since a macro holds no more")
}
