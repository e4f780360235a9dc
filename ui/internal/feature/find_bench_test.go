package feature_test

import (
	"strings"
	"testing"
)

func BenchmarkReplaceAll(b *testing.B) {
	text := strings.Repeat("some words, in a line of the usual length\n", 100_000)
	for _, timed := range []string{"replace", "undo"} {
		b.Run(timed, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				d := newBench(b, "a.txt", text)
				d.keys("Ctrl+R 'words Enter 'letters Enter")
				if timed == "replace" {
					b.StartTimer()
				}
				d.keys("a")
				d.finishJobs()
				if timed == "undo" {
					b.StartTimer()
					d.keys("Ctrl+Z")
					d.holds(text)
				} else if d.Message().Text != "Replaced 100000." {
					b.Fatal(d.Message().Text)
				}
			}
		})
	}
}

func BenchmarkThousandCursors(b *testing.B) {
	d := newBench(b, "a.txt", strings.Repeat("some words, in a line of the usual length\n", 1000))
	d.keys("Ctrl+A Alt+I")
	if len(d.View().Selections) != 1000 {
		b.Fatalf("%d cursors", len(d.View().Selections))
	}
	for i := 0; b.Loop(); i++ {
		d.keys([]string{"x", "Backspace"}[i/20%2])
	}
}
