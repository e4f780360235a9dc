package annotator

import (
	"quire/internal/proof"
	"quire/internal/text/ranges"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

// Found is the value of ranges that say only where something is.
type Found = bool

// PassageOf returns the bytes [from, to) of a view's text, to be proofed.
func PassageOf(h editor.Host, v *view.View, from, to int) proof.Passage {
	return proof.Passage{Path: v.Doc.Path(), Text: v.Text(), Rich: v.Doc.Rich(), From: from, To: to, Setting: h.Env().Settings.Language}
}

// Spans returns a region's shown ranges as a job of proofing takes them, and a function that applies its patch to them.
func Spans(w Region[Found]) ([]proof.Span, func(proof.Patch) []ranges.Range[Found]) {
	var shown []proof.Span
	for _, r := range w.Shown {
		if r.From >= w.From && r.To <= w.To {
			shown = append(shown, proof.Span{From: r.From, To: r.To})
		}
	}
	return shown, func(patch proof.Patch) (found []ranges.Range[Found]) {
		for _, s := range patch.Apply(shown, w.To) {
			found = append(found, ranges.Range[Found]{From: s.From, To: s.To})
		}
		return found
	}
}
