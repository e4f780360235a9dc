package logs

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/text/search"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

const (
	batchRows = 300 // that one job brings
	mostRows  = 3 * batchRows
)

// A page shows a view's matching lines. It holds only those around the chosen
// one, and asks for others as the user comes near them.
type page struct {
	editor.Host
	view    *view.View
	typed   string
	pattern *search.Pattern
	job     *editor.Running

	rows        []search.Row
	before      int // matching lines above the rows
	total       int
	chosen, top int // among all matching lines, from 0
	left        int // letters scrolled out of sight

	sifted     int  // the length of the text that the total is for
	resume     int  // as in search.Sifted
	unfinished bool // likewise
	ready      bool // the first answer has come
	numbered   bool // the lines were counted when it was asked for
}

func (l *logs) ask(v *view.View) {
	dialog.Ask(l, "Only lines with (words or /regexp/)", l.Pattern, func(typed string) {
		l.Pattern = typed
		query := search.Query{Text: typed}
		if len(typed) > 2 && strings.HasPrefix(typed, "/") && strings.HasSuffix(typed, "/") {
			query = search.Query{Text: typed[1 : len(typed)-1], Regexp: true}
		}
		if pattern, err := search.Compile(query); !l.Fail(err) {
			l.page = &page{Host: l.Host, view: v, typed: typed, pattern: pattern}
			l.Show(l.page)
		}
	})
}

// follow starts again after any edit but one at the end.
func (p *page) follow(f *participant.Followed) {
	if e := &f.Edit; f.Reset || !e.IsFormat() && (e.From < p.view.Text().Len()-e.Len() || e.To > e.From) {
		p.reset()
	}
}

func (p *page) reset() {
	p.Jobs().Stop(p.job)
	*p = page{Host: p.Host, view: p.view, typed: p.typed, pattern: p.pattern, left: p.left}
}

func (p *page) end() int { return p.before + len(p.rows) }

// update asks for what is most needed, one job at a time.
func (p *page) update() {
	text := p.view.Text()
	_, counted := text.Lines()
	if p.ready && counted && !p.numbered && p.chosen >= p.total-1 {
		p.reset()
	}
	p.top = max(0, min(max(p.top, p.chosen-p.height()+1), p.chosen, p.total-p.height()))
	from, to := p.top, min(p.top+p.height(), p.total, p.top+batchRows)
	switch {
	case p.Jobs().Has(p.job):
	case !p.ready:
		p.numbered = counted
		p.sift(search.Sieve{To: text.Len(), Last: true, Count: true}, p.grown)
	case from < p.before && from < batchRows/2:
		p.sift(search.Sieve{To: p.sifted}, func(s *search.Sifted, _ int) { p.rows, p.before = s.Rows, 0 })
	case to > p.end() && p.total-from <= batchRows:
		p.sift(search.Sieve{To: p.sifted, Last: true}, func(s *search.Sifted, _ int) { p.rows, p.before = s.Rows, max(0, p.total-len(s.Rows)) })
	case from < p.before && len(p.rows) > 0:
		p.sift(search.Sieve{To: p.rows[0].Pos, Last: true}, p.earlier)
	case to > p.end() && len(p.rows) > 0:
		p.sift(search.Sieve{From: p.rows[len(p.rows)-1].Pos + 1, To: p.sifted}, p.later)
	case text.Len() > p.sifted:
		p.sift(search.Sieve{From: p.resume, To: text.Len(), Last: true, Count: true}, p.grown)
	}
}

// sift starts a job. One that does not count sees only the text that was counted, so the two agree.
func (p *page) sift(s search.Sieve, hear func(answer *search.Sifted, length int)) {
	s.Text, s.Keep = p.view.Text(), batchRows
	if !s.Count {
		s.Text = s.Text.Slice(0, p.sifted)
	}
	p.job = p.Jobs().Start(p.view, job.Sift{Pattern: p.pattern, Sieve: s}, func(news job.News, _ *editor.Running) {
		switch {
		case news.Sifted == nil && p.view.Doc.Huge() && p.ready:
			p.reset() // it has most likely been emptied, which is about to be seen
		case news.Sifted == nil:
			p.Show(nil)
			p.Fail(errors.New(news.Failure))
		case !s.Count && len(news.Sifted.Rows) == 0: // or it would be asked for again without end
			p.reset()
		default:
			hear(news.Sifted, s.Text.Len())
		}
	})
}

// grown takes in the lines at the end. The choice stays on the last line, if it was there.
func (p *page) grown(s *search.Sifted, length int) {
	atEnd, joined := p.chosen >= p.total-1, p.end() == p.total
	if p.unfinished {
		p.total--
		p.rows = slices.DeleteFunc(p.rows, func(r search.Row) bool { return r.Pos >= p.resume })
	}
	p.total += s.Count
	switch {
	case joined && s.Count == len(s.Rows) && (atEnd || len(p.rows) < mostRows):
		p.later(s, length)
	case atEnd || len(p.rows) == 0:
		p.rows, p.before = s.Rows, p.total-len(s.Rows)
	}
	if atEnd {
		p.chosen = max(0, p.total-1)
	}
	p.sifted, p.resume, p.unfinished, p.ready = length, s.Resume, s.Unfinished, true
}

func (p *page) earlier(s *search.Sifted, _ int) {
	p.rows, p.before = slices.Concat(s.Rows, p.rows), max(0, p.before-len(s.Rows))
	p.rows = p.rows[:min(len(p.rows), mostRows)]
}

func (p *page) later(s *search.Sifted, _ int) {
	extra := max(0, len(p.rows)+len(s.Rows)-mostRows)
	p.rows, p.before = slices.Concat(p.rows, s.Rows)[extra:], p.before+extra
}

// row returns a matching line, if it is at hand.
func (p *page) row(n int) (search.Row, bool) {
	if n < p.before || n >= p.end() {
		return search.Row{}, false
	}
	return p.rows[n-p.before], true
}
