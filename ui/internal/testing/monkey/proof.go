package monkey

import (
	"slices"

	"quire/internal/proof"
	"quire/ui/internal/job"
)

// spell plays a speller that dislikes most words, and is sometimes slow or gone.
func (v *window) spell(t job.Spell) job.News {
	var wrong []proof.Span
	for _, w := range t.Words() {
		if w.Text != "one" {
			wrong = append(wrong, w.Span)
		}
	}
	luck := v.world.IntN(20)
	return job.News{Proofed: &job.Proofed{Patch: proof.Diff(t.Shown, wrong), Unfinished: luck < 3, Unable: luck == 3, Head: t.Head()}}
}

func (v *window) correct(t job.Correct) job.News {
	words := t.Words()
	if len(words) == 0 {
		return pick(v.world, job.News{Proofed: &job.Proofed{}}, job.News{Failure: "there is no speller"})
	}
	return job.News{Proofed: &job.Proofed{Word: pick(v.world, words...).Span, Suggestions: []string{"one", "é", "two words"}[v.world.IntN(4):]}}
}

// hyphenate lets words break at every third byte, even inside a character.
func (v *window) hyphenate(t job.Hyphenate) job.News {
	var breaks []proof.Span
	for _, w := range t.JustifiedWords() {
		for at := w.From + 2; at < w.To; at += 3 {
			breaks = append(breaks, proof.Span{From: at, To: at + 1})
		}
	}
	return job.News{Proofed: &job.Proofed{Patch: proof.Diff(t.Shown, breaks), Unable: v.world.IntN(20) == 0}}
}

// proofread gives proofing more to do than commands at random would.
func (w *world) proofread() {
	names := []string{"spelling-suggestions"}
	if doc := w.me.Document(); doc != nil && doc.Rich() {
		names = slices.Concat(names, []string{"justify", "justify", "code-block"})
		w.me.paste("unbreakablylongword and unbreakablylongword ")
	}
	w.tryCommand(w.command(pick(w, names...)))
}
