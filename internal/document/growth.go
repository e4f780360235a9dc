package document

import (
	"context"
	"io"
	"slices"

	"quire/internal/document/participant"
	"quire/piece"
)

const (
	// indexBlock is the stretch that each entry of a piece.Index stands for. Were it
	// another, a longer index would not fit, and the file would be counted afresh.
	indexBlock = 64 << 10
	// mostCounted is how much growth is counted while input waits.
	mostCounted = 64 << 20
)

// A Growth says that a huge file is the one that was open, with more at its end.
type Growth struct {
	From  int         // its length until now
	Lines piece.Index `json:",omitempty"` // from the start of that length's block, unless there are too many
}

// GrowthOf describes what a file has gained. It reads that, so it is for the store.
func GrowthOf(file io.ReaderAt, from, to int64) *Growth {
	g, start := &Growth{From: int(from)}, from-from%indexBlock
	if size := to - start; size <= mostCounted {
		g.Lines, _ = piece.NewSource(io.NewSectionReader(file, start, size), int(size)).Scan(context.Background()) // with none, all is counted
	}
	return g
}

// grewFrom reports whether a document that has just been loaded is the old one with more at its end.
func grewFrom(d, old *Document, g *Growth) bool {
	return g != nil && old.Huge() && d.Huge() && old.Text().Len() == g.From && d.Text().Len() > g.From &&
		len(old.me.Replica().Heads())+len(d.me.Replica().Heads()) == 0
}

// grow goes on from the old count of lines, and returns the growth as an edit. So
// searches and places outlast it, which they would not if the text were swapped.
func grow(d *Document, known piece.Index, g *Growth) participant.Followed {
	if kept := g.From / indexBlock; kept < len(known) && g.Lines != nil {
		index := slices.Clone(known[:kept])
		for _, n := range g.Lines {
			index = append(index, known[kept]+n)
		}
		if d.me.Count(index) {
			d.huge.index = index
			d.effects = slices.DeleteFunc(d.effects, func(e Effect) bool { return e == Effect(Scan{d.huge.source}) })
		}
	}
	text := d.Text()
	return participant.Followed{Edit: piece.Edit{From: g.From, To: g.From, Shared: text.Slice(g.From, text.Len())}, By: stampOf(d.me.Origin())}
}

// Restarting reports whether the history is being dropped, and the file opened afresh.
// An edit made now would be lost.
func (j *Journal) Restarting() bool { return j.d.restarting }
