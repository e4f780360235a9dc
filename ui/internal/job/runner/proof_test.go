//go:build unix

package runner

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"quire/internal/proof"
	"quire/piece"
	"quire/ui/internal/job"
)

func TestASlowSpellerTellsOfTheScreenFirst(t *testing.T) {
	dir, p := t.TempDir(), &Proofer{}
	script := "#!/bin/sh\nPATH=/usr/bin:/bin\necho '@(#)'\n" +
		"while read w; do case $w in *-*) echo; continue;; ^slow) sleep 0.4;; esac; printf '# %s 0\\n\\n' ${w#^}; done"
	if err := os.WriteFile(filepath.Join(dir, "hunspell"), []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	t.Cleanup(p.Speller.Close)
	text := piece.FromString("top slow week-end")
	task := job.Spell{Passage: proof.Passage{Path: "a.txt", Text: text, To: text.Len()}, First: 4}
	news := p.spell(t.Context(), task)
	task.Shown = news.Patch.Apply(nil, text.Len())
	if !news.Unfinished || !slices.Equal(task.Shown, []proof.Span{{From: 4, To: 8}}) {
		t.Fatalf("at first it finds %v: %+v", task.Shown, news)
	}
	for news.Unfinished {
		news = p.spell(t.Context(), task)
		task.Shown = news.Patch.Apply(task.Shown, text.Len())
	}
	if !slices.Equal(task.Shown, []proof.Span{{From: 0, To: 3}, {From: 4, To: 8}}) {
		t.Errorf("in the end it finds %v", task.Shown)
	}
}
