package editor

import (
	"slices"
	"sort"

	"quire/internal/text/syntax"
	"quire/piece"
	"quire/ui/internal/job"
	"quire/ui/internal/theme"
)

const (
	lexMargin = 4 << 10 // beyond the screen, so that scrolling finds colours ready
	lexPause  = 40      // milliseconds without a key, before lexing again
	lexLatest = 400     // or this many since the colours went stale
)

// A Highlight is the colours of a part of a view's text. They move with each
// edit, and stay until newer ones have come, so nothing flickers.
type Highlight struct {
	Spans    []syntax.Span `json:",omitempty"` // counted from From
	From, To int
	Restarts []int `json:",omitempty"` // no edit has come before any of them
	Stale    int64 `json:",omitempty"` // since when, or 0
	None     bool  `json:",omitempty"` // the file is in no language
}

func (h Highlight) clone() Highlight {
	h.Spans, h.Restarts = slices.Clone(h.Spans), slices.Clone(h.Restarts)
	return h
}

func (h *Highlight) follow(e *piece.Edit, now int64) {
	if e.IsFormat() || h.None {
		return
	}
	if h.Restarts = h.Restarts[:sort.SearchInts(h.Restarts, e.From)]; h.Stale == 0 {
		h.Stale = max(now, 1)
	}
	from := e.Map(h.From, false)
	if e.To >= h.From && e.From <= h.To {
		for i := range h.Spans {
			s := &h.Spans[i]
			// Typing at a span's end goes on in its colour.
			s.From, s.To = e.Map(s.From+h.From, true)-from, e.Map(s.To+h.From, true)-from
		}
	}
	h.From, h.To = from, e.Map(h.To, true)
}

// lexDue returns when a view's colours should be asked for, or 0.
func (e *Editor) lexDue(v *view) int64 {
	h := &v.highlight
	if !e.settings.Highlight || v.options.rich || v.doc.Path() == "" || h.None || slices.Contains(e.jobs, v.lexing) {
		return 0
	}
	if from, to := v.visible(); from < h.From || to > h.To {
		if h.Stale == 0 || v.doc.Text().Len() > lexMargin {
			return 1
		}
	}
	if h.Stale == 0 {
		return 0
	}
	return min(max(v.typedAt, h.Stale)+lexPause, h.Stale+lexLatest)
}

func (e *Editor) settleHighlights() {
	for _, v := range e.tab() {
		if path := v.doc.Path(); path != v.lexed {
			v.highlight, v.lexed = Highlight{}, path
		}
		if due := e.lexDue(v); due != 0 && due <= max(1, e.now.UnixMilli()) {
			e.lex(v)
		}
	}
}

func (e *Editor) lex(v *view) {
	h, text := &v.highlight, v.doc.Text()
	from, to := v.visible()
	w := syntax.Window{Path: v.doc.Path(), Text: text, From: max(0, from-lexMargin), To: min(text.Len(), to+lexMargin)}
	known := sort.SearchInts(h.Restarts, w.From+1)
	if h.Restarts, h.Stale = h.Restarts[:known], 0; known > 0 {
		w.Start = h.Restarts[known-1]
	}
	guessed := w.From-w.Start > syntax.Reach
	if guessed {
		w.Start = w.From - 4*lexMargin
	}
	shown := moved(h.Spans, h.From)
	v.lexing = e.startJob(v, job.Highlight{Window: w, Shown: shown}, func(news job.News, r *running) {
		if r.lost || w.Path != v.lexed {
			h.Stale = max(h.Stale, 1)
			return
		}
		if news.Syntax == nil { // asking again would fail again
			*h = Highlight{None: true}
			return
		}
		if news.Syntax.Spans != nil { // as 1.0 recorded them
			shown = news.Syntax.Spans
		}
		spans := news.Syntax.Patch.Apply(shown, w.From, w.To)
		fresh := Highlight{Spans: moved(spans, -w.From), From: w.From, To: w.To, Restarts: h.Restarts, None: news.Syntax.Unknown}
		if !guessed && len(h.Restarts) == known {
			fresh.Restarts = append(slices.Clip(h.Restarts), news.Syntax.Restarts...)
		}
		if news.Syntax.Unfinished && !guessed { // covering nothing asks for another round
			fresh.Spans, fresh.From, fresh.To = nil, 0, 0
		}
		for _, s := range r.since {
			fresh.follow(&piece.Edit{From: s.from, To: s.to, Shared: filler(s.n)}, h.Stale)
		}
		*h = fresh
	})
}

func moved(spans []syntax.Span, by int) []syntax.Span {
	spans = slices.Clone(spans)
	for i := range spans {
		spans[i].From += by
		spans[i].To += by
	}
	return spans
}

// filler returns a text of some length, whose bytes nobody will read.
func filler(n int) piece.Text { return piece.NewSource(piece.Text{}, n).Text() }

// paint colours a row.
func (h *Highlight) paint(r row, t *theme.Theme) {
	first := sort.Search(len(h.Spans), func(i int) bool { return h.Spans[i].To+h.From > r.Start })
	for _, s := range h.Spans[first:] {
		if s.From+h.From >= r.End {
			return
		}
		if s.Kind < syntax.Kinds {
			r.paintCells(s.From+h.From, s.To+h.From, t.Syntax[s.Kind])
		}
	}
}
