// Package hyphens lets the justified lines of a formatted text end inside words. It is an annotator
// that paints nothing: each range starts where a word may break, and the view's layout asks for them.
// Its own state is, for each view, whether its language has no patterns.
package hyphens

import (
	"quire/internal/text/ranges"
	"quire/ui/internal/annotator"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

type patterns struct {
	None bool `json:",omitempty"`
}

type breaks = []ranges.Range[annotator.Found]

// New returns the feature.
func New(h editor.Host) editor.Feature {
	settings := &h.Env().Settings
	r := annotator.New(h, annotator.Annotator[annotator.Found, patterns]{
		Name:  "hyphens",
		Wants: func(v *view.View, p *patterns) bool { return settings.Hyphenate && v.Doc.Rich() && !p.None },
		Ask: func(w annotator.Region[annotator.Found], p *patterns) (job.Task, func(job.News) (breaks, bool)) {
			passage := annotator.PassageOf(h, w.View, w.From, w.To)
			if !passage.HasJustified() {
				return nil, nil
			}
			shown, patched := annotator.Spans(w)
			return job.Hyphenate{Passage: passage, Shown: shown}, func(news job.News) (breaks, bool) {
				p.None = news.Proofed == nil || news.Proofed.Unable
				if p.None {
					return nil, true
				}
				return patched(news.Proofed.Patch), true
			}
		},
		Changed: feed,
	})
	on, language := settings.Hyphenate, settings.Language
	f := r.Feature()
	f.Update = func() {
		if on != settings.Hyphenate || language != settings.Language {
			on, language = settings.Hyphenate, settings.Language
			r.Restart()
		}
	}
	return f
}

func feed(v *view.View, set *ranges.Set[annotator.Found]) {
	v.Prose().SetHyphens(func(from, to int) (last int) {
		for r := range set.In(from+1, to+1) {
			if r.From > from && r.From <= to {
				last = r.From
			}
		}
		return last
	})
}
