// Package colours colours source code by its syntax, and the code blocks of a formatted text. It is an annotator: the lexer
// runs as a job. Its own state is, for each view, the places where lexing may start.
package colours

import (
	"slices"
	"sort"

	"quire/internal/richtext/schema"
	"quire/internal/text/ranges"
	"quire/internal/text/syntax"
	"quire/piece"
	"quire/ui/internal/annotator"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// Lexing is what is known of a view's text, apart from its colours.
type Lexing struct {
	Restarts []int `json:",omitempty"` // offsets where lexing can start; an edit drops those after it
	None     bool  `json:",omitempty"` // no lexer knows this kind of file
}

// State is the feature's part of a checkpoint.
type State = []annotator.State[syntax.Kind, Lexing]

type colour = ranges.Range[syntax.Kind]

// New returns the feature.
func New(h editor.Host) editor.Feature {
	env := h.Env()
	return annotator.Feature(h, annotator.Annotator[syntax.Kind, Lexing]{
		Name:  "colours",
		Level: render.Colours,
		Style: func(kind syntax.Kind) screen.Style {
			if kind >= syntax.Kinds { // from a damaged recording
				kind = syntax.Plain
			}
			return env.Theme.Syntax[kind]
		},
		Wants: func(v *view.View, l *Lexing) bool {
			return env.Settings.Highlight && (v.Doc.Rich() || v.Doc.Path() != "") && !l.None
		},
		Edited: func(l *Lexing, e *piece.Edit) { l.Restarts = l.Restarts[:sort.SearchInts(l.Restarts, e.From)] },
		Ask:    lex,
	})
}

func lex(asked annotator.Region[syntax.Kind], l *Lexing) (job.Task, func(job.News) ([]colour, bool)) {
	doc := asked.View.Doc
	if doc.Rich() && !hasCode(asked.View.Text(), asked.From, asked.To) {
		return nil, nil
	}
	w := syntax.Window{Path: doc.Path(), Text: asked.View.Text(), From: asked.From, To: asked.To}
	known := sort.SearchInts(l.Restarts, w.From+1)
	l.Restarts = l.Restarts[:known]
	if known > 0 {
		w.Start = l.Restarts[known-1]
	}
	// Far from any known start, lexing begins a few screens back, and is likely right by the region.
	guessed := w.From-w.Start > syntax.Reach
	if guessed {
		w.Start = w.From - 4*annotator.Margin
	}
	shown := make([]syntax.Span, len(asked.Shown))
	for i, c := range asked.Shown {
		shown[i] = syntax.Span{From: c.From, To: c.To, Kind: c.Value}
	}
	return job.Highlight{Window: w, Shown: shown, Rich: doc.Rich()}, func(news job.News) (found []colour, whole bool) {
		result := news.Syntax
		if result == nil { // asking again would fail again
			*l = Lexing{None: true}
			return nil, false
		}
		l.None = result.Unknown
		if !guessed && len(l.Restarts) == known {
			l.Restarts = append(slices.Clip(l.Restarts), result.Restarts...)
		}
		if result.Unfinished && !guessed {
			return nil, false
		}
		if result.Spans != nil { // recordings from 1.0 hold whole spans, and no patch
			shown = result.Spans
		}
		for _, s := range result.Patch.Apply(shown, w.From, w.To) {
			found = append(found, colour{From: s.From, To: s.To, Value: s.Kind})
		}
		return found, true
	}
}

func hasCode(text piece.Text, from, to int) bool {
	for run := range text.Runs(from, to) {
		if run.Props.Get(schema.Style) == schema.CodeBlock {
			return true
		}
	}
	return false
}
