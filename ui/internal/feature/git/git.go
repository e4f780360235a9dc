// Package git marks in the gutter the lines that differ from the last commit.
//
// Its state is those of the file that has the keyboard, which follow edits. They are asked for when a file gets the
// keyboard, is saved, or a command ends: never for a key, since unsaved lines have a mark of their own.
package git

import (
	"slices"
	"time"

	"quire/internal/language"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// pause is the least time between two askings, in milliseconds. A shared file is saved all the time.
const pause = 1500

type git struct {
	editor.Host
	state
}

type state struct {
	Buffer, Version int              `json:",omitempty"` // that the lines are in
	Lines           []job.Difference `json:",omitempty"`
	Asked           int              `json:",omitempty"` // the version that was last compared
	Next            int64            `json:",omitempty"` // no sooner is it compared again
	Stale           bool             `json:",omitempty"`
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	g := &git{Host: h}
	return editor.Feature{
		Name: "git", Update: g.update, Marks: g.marks,
		Deadline: func() time.Time {
			if g.due() {
				return time.UnixMilli(g.Next)
			}
			return time.Time{}
		},
		State: editor.Keep(func() state { return g.state }, func(s state) { g.state = s }),
	}
}

func (g *git) due() bool {
	v := g.View()
	return v.ID == g.Buffer && g.Buffer != 0 && g.Stale && !v.Doc.File().Dirty() && !g.Results().Running
}

func (g *git) update() {
	v, env := g.View(), g.Env()
	if !env.Start.Git || v.Doc.Path() == "" || v.Doc.Rich() || v.Doc.Text().Len() > language.MaxText {
		g.state = state{}
		return
	}
	fresh := v.ID != g.Buffer
	if fresh {
		g.state = state{Buffer: v.ID}
	}
	g.follow(v.Buffer)
	g.Stale = g.Stale || g.Version != g.Asked || g.Results().Running
	if !fresh && (!g.due() || env.Millis() < g.Next) {
		return
	}
	version := g.Version
	g.Asked, g.Stale, g.Next = version, false, env.Millis()+pause
	g.Jobs().Start(v, job.Uncommitted{Path: v.Doc.Path(), Text: v.Doc.Text()}, func(news job.News, _ *editor.Running) {
		if g.Buffer == v.ID && g.Asked == version {
			g.Version, g.Lines = version, slices.Clone(news.Differences)
		}
	})
}

func (g *git) follow(b *view.Buffer) {
	if shifts, known := b.Track().Since(g.Version); !known {
		g.Lines = nil
	} else if len(shifts) > 0 {
		for i, d := range g.Lines {
			g.Lines[i].From, g.Lines[i].To, _ = b.Locate(g.Version, d.From, d.To)
		}
	}
	g.Version = b.Trail.Version
}

func (g *git) marks(v *view.View, from, to int) (layers []render.Layer) {
	if v.ID != g.Buffer {
		return nil
	}
	var marks []render.Mark
	from, to = v.ToDoc(from), v.ToDoc(to)
	for _, d := range g.Lines {
		look := g.Env().Theme.Link
		if d.From == d.To {
			look = g.Env().Theme.Deleted
		} else if d.Added {
			look = g.Env().Theme.Added
		}
		if d.To >= from && d.From <= to {
			marks = append(marks, render.Mark{From: d.From, To: d.To, Value: screen.Style{Fg: look.Fg}})
		}
	}
	if marks == nil {
		return nil
	}
	return []render.Layer{{Shape: render.Bars, Space: render.InDocument, Marks: slices.Values(marks)}}
}
