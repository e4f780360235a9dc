// Package problems shows what language servers and commands have found wrong, and steps through it.
//
// Its state is each buffer's latest report, moved through the edits since. A command's problems are
// the places among the editor's results.
package problems

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"quire/internal/language"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

type problems struct {
	editor.Host
	reports []language.Report // by the number of their buffer; none is empty
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	p := &problems{Host: h}
	return editor.Feature{
		Name: "problems",
		Commands: editor.Code.Of([]editor.Command{
			{
				Name: "next-problem", Title: "Next problem", Keys: editor.Keys{"Alt+8"}, Run: func(v *view.View) { p.step(v, 1) },
				Hint: "Problem", HintIf: func(v *view.View) bool { return len(p.in(v.Buffer)) > 0 },
			},
			{Name: "previous-problem", Title: "Previous problem", Keys: editor.Keys{"Alt+*"}, Run: func(v *view.View) { p.step(v, -1) }},
			{Name: "problems", Title: "Problems", Run: p.list},
		}...),
		Handle: p.hear, Update: p.follow, Marks: p.marks, Status: p.status, Note: p.note,
		BufferClosed: func(*view.Buffer) { p.follow() },
		State:        editor.Keep(func() []language.Report { return p.reports }, func(all []language.Report) { p.reports = all }),
	}
}

func (p *problems) hear(event *editor.Event) {
	r := event.Report
	if r == nil {
		return
	}
	p.reports = slices.DeleteFunc(p.reports, func(old language.Report) bool { return old.Buffer == r.Buffer })
	p.reports = append(p.reports, language.Report{Version: r.Version, Problems: slices.Clone(r.Problems)})
	slices.SortFunc(p.reports, func(a, b language.Report) int { return cmp.Compare(a.Buffer, b.Buffer) })
	p.follow()
}

// follow brings the reports up to date, and drops those that cannot be.
func (p *problems) follow() {
	p.reports = slices.DeleteFunc(p.reports, func(r language.Report) bool {
		b := p.Buffers().WithID(r.Buffer)
		if b == nil || len(r.Problems) == 0 || !slices.Contains(p.Env().Start.Served, language.Extension(b.Doc.Path())) {
			return true
		}
		_, known := b.Track().Since(r.Edits)
		return !known
	})
	for i := range p.reports {
		r := &p.reports[i]
		b := p.Buffers().WithID(r.Buffer)
		for j, problem := range r.Problems {
			r.Problems[j].From, r.Problems[j].To, _ = b.Locate(r.Edits, problem.From, problem.To)
		}
		r.Edits = b.Trail.Version
	}
}

func (p *problems) in(b *view.Buffer) []language.Problem {
	for _, r := range p.reports {
		if r.Buffer == b.ID {
			return r.Problems
		}
	}
	return nil
}

// places returns the servers' problems, by buffer and position.
func (p *problems) places() (all []language.Place) {
	for _, r := range p.reports {
		doc := p.Buffers().WithID(r.Buffer).Doc
		for _, problem := range r.Problems {
			line, _ := doc.Text().LineAt(problem.From)
			all = append(all, language.Place{Version: r.Version, Pos: problem.From, Path: doc.Path(), Line: line + 1, Words: problem.Words})
		}
	}
	return all
}

// step goes through a command's problems while its output shows, and otherwise through the servers'.
func (p *problems) step(v *view.View, by int) {
	all := p.places()
	if r := p.Results(); r.Output && (r.Shown || len(all) == 0) && r.Step(by) {
		editor.Visit(p, r.Rows[r.Chosen-1])
		return
	}
	if len(all) == 0 {
		p.Say("No problems are known.")
		return
	}
	if by < 0 {
		slices.Reverse(all)
	}
	head := v.ToDoc(v.Head())
	next := slices.IndexFunc(all, func(place language.Place) bool {
		return cmp.Or(cmp.Compare(place.Buffer, v.ID), cmp.Compare(place.Pos, head)) == by
	})
	editor.Visit(p, all[max(next, 0)])
}

func (p *problems) list(*view.View) {
	all := p.places()
	var items []widget.Item
	for _, place := range all {
		items = append(items, widget.Item{Label: fmt.Sprintf("%s:%d  %s", p.Env().Short(place.Path), place.Line, place.Words)})
	}
	for _, place := range p.Results().Rows {
		if p.Results().Output && place.Path != "" {
			all, items = append(all, place), append(items, widget.Item{Label: strings.TrimSpace(place.Words)})
		}
	}
	if len(all) == 0 {
		p.Say("No problems are known.")
		return
	}
	dialog.Pick(p, phrase.Count(len(all), "problem"), items, func(i int) { editor.Visit(p, all[i]) })
}

// marks gives each problem layers of its own, since they may overlap. The worst lie on top.
func (p *problems) marks(v *view.View, from, to int) (layers []render.Layer) {
	from, to = v.ToDoc(from), v.ToDoc(to)
	add := func(shape render.Shape, from, to int, look screen.Style) {
		marks := slices.Values([]render.Mark{{From: from, To: to, Value: look}})
		layers = append(layers, render.Layer{Level: render.Problems, Shape: shape, Space: render.InDocument, Marks: marks})
	}
	looks := &p.Env().Theme.Severities
	for severity := language.Hint; severity >= language.Error; severity-- {
		for _, problem := range p.in(v.Buffer) {
			if problem.Severity != severity || problem.To < from || problem.From > to {
				continue
			}
			add(render.LineNumbers, problem.From, problem.From, screen.Style{Attr: screen.Reverse}.Over(looks[severity]))
			add(render.Letters, problem.From, problem.To, screen.Style{Fg: looks[severity].Fg, Attr: screen.Underline})
		}
	}
	if r := p.Results(); r.Output && r.Shown {
		for _, place := range r.Rows {
			if place.Buffer == v.ID && v.ID != 0 && from <= place.Pos && place.Pos <= to {
				add(render.LineNumbers, place.Pos, place.Pos, screen.Style{Attr: screen.Reverse}.Over(looks[language.Error]))
			}
		}
	}
	return layers
}

func (p *problems) status(v *view.View) []render.Field {
	n := len(p.in(v.Buffer))
	if n == 0 {
		return nil
	}
	return []render.Field{{Text: phrase.Count(n, "problem"), Slot: render.Cursors, Rank: 1}}
}

// note tells the problem at the cursor, or else the first on its line.
func (p *problems) note(v *view.View) (note editor.Note) {
	all := p.in(v.Buffer)
	results := p.Results()
	if len(all) == 0 && (!results.Output || !results.Shown) || v.Run == view.Word {
		return note
	}
	text, head := v.Doc.Text(), v.ToDoc(v.Head())
	here, _ := text.LineAt(head)
	for _, problem := range all {
		if problem.From <= head && head <= problem.To {
			return editor.Note{Text: problem.Words}
		}
		if line, _ := text.LineAt(problem.From); line == here && note.Text == "" {
			note.Text = problem.Words
		}
	}
	if note.Text == "" && results.Output && results.Shown && results.Chosen > 0 {
		place := results.Rows[results.Chosen-1]
		if line, _ := text.LineAt(min(place.Pos, text.Len())); place.Buffer == v.ID && line == here {
			note.Text = strings.TrimSpace(place.Words)
		}
	}
	return note
}
