package collab_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/dev/model"
	"quire/piece"
	"quire/undo"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sameText(t rapid.TB, what string, got, want piece.Text) {
	t.Helper()
	if got, want := model.Describe(got), model.Describe(want); got != want {
		t.Fatalf("%s is\n%s, want\n%s", what, got, want)
	}
}

func stored(s string) piece.Text { return piece.NewSource(strings.NewReader(s), len(s)).Text() }

// A world is some peers and the model of all that they have done.
type world struct {
	*rapid.T
	tidy     bool // authors cut only between characters, and changes travel whole
	base     piece.Text
	model    *model.Model
	peers    []*peer
	made     []undo.Change
	versions []undo.Version
	ids      map[uint64]bool
}

type peer struct {
	*collab.Replica
	shadow *piece.Table  // built from what Follow tells
	given  []undo.Change // all that it made or was sent
}

func newWorld(t *rapid.T, tidy bool) *world {
	w := &world{T: t, tidy: tidy, ids: map[uint64]bool{}, versions: []undo.Version{{}}}
	s := w.words(0)
	if w.upTo(3) == 3 {
		w.base = stored(s)
	} else {
		table := piece.NewTable(piece.FromString(s))
		must(t, table.Apply(piece.Edit{From: w.upTo(len(s)), To: len(s) + w.upTo(1), Key: w.key(), Value: w.value()}))
		w.base = table.Snapshot()
	}
	w.model = model.New(w.base)
	for range 3 + w.upTo(2) {
		p := &peer{Replica: collab.New(w.newID(), w.base), shadow: piece.NewTable(w.base)}
		w.follow(p)
		w.peers = append(w.peers, p)
	}
	return w
}

func (w *world) upTo(n int) int { return rapid.IntRange(0, n).Draw(w.T, "n") }

func pick[T any](w *world, from ...T) T { return from[w.upTo(len(from)-1)] }

func (w *world) key() string {
	return pick(w, "bold", collab.LinkKey, collab.ParagraphPrefix+"align", collab.DocumentPrefix+"style")
}

func (w *world) value() string { return pick(w, "x", "y", "") }

func (w *world) props() piece.Props { return piece.Props{}.With(w.key(), pick(w, "", "", "x", "z")) }

func (w *world) words(least int) string {
	return rapid.StringOfN(rapid.RuneFrom([]rune("abcdefgh\né漢🙂")), least, 5, -1).Draw(w.T, "text")
}

func (w *world) newID() uint64 {
	id := uint64(1 + w.upTo(99))
	for w.ids[id] {
		id++
	}
	w.ids[id] = true
	return id
}

func (w *world) follow(p *peer) {
	p.Follow(func(a collab.Applied) {
		if a.Edit.From < a.Edit.To {
			sameText(w, "the old range", a.Old, p.shadow.Slice(a.Edit.From, a.Edit.To))
		}
		must(w, p.shadow.Apply(a.Edit))
	})
}

// place returns an offset from from on, at the start of a character if tidy.
func (w *world) place(s string, from, reach int) int {
	pos := from + w.upTo(min(reach, len(s)-from))
	for w.tidy && pos < len(s) && !utf8.RuneStart(s[pos]) {
		pos++
	}
	return pos
}

func (w *world) record(p *peer, changes ...undo.Change) {
	must(w, w.model.Add(changes...))
	w.made, p.given = append(w.made, changes...), append(p.given, changes...)
}

// edit also checks that an author gets what was asked for.
func (w *world) edit(p *peer, edits ...piece.Edit) {
	want, from := piece.NewTable(p.Text()), p.Vector()
	for _, e := range edits {
		must(w, want.Apply(e))
	}
	must(w, p.Edit(undo.Meta{Time: int64(w.upTo(1))}, edits...))
	sameText(w, "the author's text", p.Text(), want.Snapshot())
	w.record(p, p.Since(from)...)
}

func (w *world) write(p *peer) {
	s := p.Text().String()
	from := w.place(s, 0, len(s))
	to := w.place(s, from, 6)
	switch w.upTo(5) {
	case 0:
		props := w.props()
		for _, r := range w.words(1) {
			w.edit(p, piece.Edit{From: from, To: from, Text: string(r), Props: props})
			from += utf8.RuneLen(r)
		}
	case 1:
		w.edit(p, piece.Edit{From: from, To: to, Text: w.words(0), Props: w.props()})
	case 2:
		for to > from {
			_, n := utf8.DecodeLastRuneInString(s[from:to])
			w.edit(p, piece.Edit{From: to - n, To: to})
			to -= n
		}
	case 3:
		at := w.place(s, 0, len(s)-(to-from))
		if rest := s[:from] + s[to:]; at <= len(rest) && (!w.tidy || utf8.ValidString(rest[:at])) {
			w.edit(p, piece.Edit{From: from, To: to}, piece.Edit{From: at, To: at, Shared: p.Text().Slice(from, to)})
		}
	default:
		w.edit(p, piece.Edit{From: from, To: from + w.upTo(len(s)+1-from), Key: w.key(), Value: w.value()})
	}
}

func (w *world) oddOp(size int) undo.Op {
	op := undo.Op{Kind: undo.Kind(w.upTo(int(undo.Copy))), Pos: w.upTo(size + 3), Len: 1 + w.upTo(4)}
	switch {
	case op.Kind == undo.Format:
		anchor := func() undo.Anchor { return undo.Anchor{Pos: w.upTo(size+3) - 1, After: w.upTo(1) == 1} }
		return undo.Op{Kind: undo.Format, Len: 1, Mark: &undo.Mark{Start: anchor(), End: anchor(), Key: w.key(), Value: w.value()}}
	case op.Kind == undo.Copy && w.base.Len() > 0:
		op.From = w.upTo(w.base.Len() - 1)
		op.Len = min(op.Len, w.base.Len()-op.From)
	case op.Kind == undo.Copy || op.Kind == undo.Insert:
		op.Kind, op.Text, op.Props = undo.Insert, w.words(1), w.props()
		op.Len = len(op.Text)
	}
	return op
}

// odd makes what no editor would: any positions and anchors, and parents that
// are redundant, repeated, or in the middle of a run.
func (w *world) odd(p *peer) {
	c := undo.Change{ID: undo.ID{Replica: w.newID()}}
	if w.upTo(1) == 0 {
		c.Parents = p.Heads()
	}
	for range min(w.upTo(3), len(w.made)) {
		old := pick(w, w.made...)
		c.Parents = append(c.Parents, old.ID.Add(w.upTo(old.Len()-1)))
	}
	for range 1 + w.upTo(2) {
		c.Ops = append(c.Ops, w.oddOp(p.Text().Len()))
	}
	w.record(p, c)
	must(w, p.Receive(c))
}

func (w *world) send(p *peer, changes []undo.Change) {
	p.given = append(p.given, changes...)
	must(w, p.Import(undo.Encode(changes)))
}

// scatter sends any changes in any order, and unless tidy any part of each.
func (w *world) scatter(p *peer) {
	var batch []undo.Change
	for range min(1+w.upTo(5), len(w.made)) {
		c := pick(w, w.made...)
		if !w.tidy {
			c = c.After(w.upTo(c.Len() - 1))
			c = start(c, c.Len()-w.upTo(c.Len()-1))
		}
		batch = append(batch, c)
	}
	w.send(p, batch)
}

// pull sends another's export, whose runs are cut unlike the first changes.
func (w *world) pull(p *peer) {
	from, since := pick(w, w.peers...), p.Vector()
	if w.upTo(2) == 2 {
		since = pick(w, w.versions...).Vector
	}
	if !since.Covers(from.Floor()) {
		w.recall(from)
	}
	data, err := from.Export(since)
	must(w, err)
	changes, err := undo.Decode(data)
	must(w, err)
	if n := len(changes) - w.upTo(len(changes)); n > 0 {
		if !w.tidy {
			changes[n-1] = start(changes[n-1], changes[n-1].Len()-w.upTo(changes[n-1].Len()-1))
		}
		w.send(p, changes[:n])
	}
}

func (w *world) recall(p *peer) {
	differed, err := p.Recall(w.base, p.given, nil)
	must(w, err)
	if differed || p.NeedsHistory() {
		w.Fatalf("after a recall: differed %v, needs history %v", differed, p.NeedsHistory())
	}
}

func (w *world) reopen(p *peer) {
	data, err := p.Checkpoint().Encode()
	must(w, err)
	c, err := undo.DecodeCheckpoint(data)
	must(w, err)
	p.Replica = collab.Open(w.newID(), c)
	w.follow(p)
	must(w, p.Receive(p.given...))
}

func (w *world) locate(p *peer) {
	v, have, floor := pick(w, w.versions...), p.Vector(), p.Floor()
	pos := w.upTo(p.Text().Len()+4) - 1
	got, ok := p.Locate(v.Heads, pos)
	if reachable := have.Covers(v.Vector) && v.Vector.Covers(floor); ok != reachable {
		w.Fatalf("Locate(%v) reports %v with %v above %v", v.Heads, ok, have, floor)
	}
	if ok {
		want, err := w.model.Locate(v.Heads, pos, have)
		must(w, err)
		if got[0] != want {
			w.Fatalf("Locate(%v, %d) = %d, want %d", v.Heads, pos, got[0], want)
		}
	}
}

// mergeable returns the operations of some changes whose ancestors are all there.
func mergeable(changes []undo.Change) undo.Vector {
	for v := (undo.Vector{}); ; {
		before := maps.Clone(v)
		for _, c := range changes {
			if v.Has(c.ID) || !slices.ContainsFunc(c.Parents, func(id undo.ID) bool { return !v.Has(id) }) {
				v.Add(&c)
			}
		}
		if maps.Equal(v, before) {
			return v
		}
	}
}

func (w *world) check(p *peer) {
	have := p.Vector()
	if want := mergeable(p.given); !p.NeedsHistory() && !maps.Equal(have, want) {
		w.Fatalf("merged %v of %v", have, want)
	}
	sameText(w, "the text", p.Text(), w.model.TextAt(have))
	sameText(w, "the follower's text", p.shadow.Snapshot(), p.Text())
	if w.tidy && !utf8.ValidString(p.Text().String()) {
		w.Fatalf("a character was split in %q", p.Text())
	}
	w.versions = append(w.versions, p.Checkpoint().Version)
}

func (w *world) run() {
	catchUp := func(p *peer) { w.send(p, w.made) }
	actions := []func(*peer){
		w.write, w.pull, w.write, w.scatter, w.locate, w.write, catchUp, w.write, w.pull, w.recall,
		func(p *peer) { p.Rest() }, func(p *peer) { p.Trim() }, w.reopen, w.write,
		func(p *peer) { p.Shed(w.upTo(4), true) }, w.importWhole,
	}
	if !w.tidy {
		actions = append(actions, w.odd, w.odd)
	}
	for range 80 - w.upTo(79) {
		p := pick(w, w.peers...)
		pick(w, actions...)(p)
		w.check(p)
	}
	for _, p := range w.peers {
		catchUp(p)
		if p.NeedsHistory() {
			w.recall(p)
		}
		w.check(p)
		sameText(w, "the last text", p.Text(), w.model.Text())
		if p.Waiting() != 0 {
			w.Fatalf("%d changes still wait", p.Waiting())
		}
	}
}

func TestEditorsMatchTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { newWorld(t, true).run() })
}

func TestAnyOperationsMatchTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { newWorld(t, false).run() })
}

func TestRunsNeverInterleave(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t, true)
		for range w.upTo(6) {
			w.write(pick(w, w.peers...))
		}
		for _, p := range w.peers {
			w.send(p, w.made)
		}
		s := w.peers[0].Text().String()
		at, runs := w.place(s, 0, len(s)), []string{"ABCD", "EFGH", "IJKL", "MNOP", "QRST"}[:len(w.peers)]
		for i, p := range w.peers {
			backwards := w.upTo(1) == 1
			for j := range 4 {
				e := piece.Edit{From: at + j, To: at + j, Text: runs[i][j : j+1]}
				if backwards {
					e = piece.Edit{From: at, To: at, Text: runs[i][3-j : 4-j]}
				}
				w.edit(p, e)
			}
		}
		for _, p := range w.peers {
			w.send(p, rapid.Permutation(w.made).Draw(t, "order"))
			w.check(p)
			for _, run := range runs {
				if !strings.Contains(p.Text().String(), run) {
					t.Fatalf("%s is broken up in %q", run, p.Text())
				}
			}
		}
	})
}

// start returns the first n operations of a change.
func start(c undo.Change, n int) undo.Change {
	return undo.Vector{c.ID.Replica: c.ID.Counter + n}.Select([]undo.Change{c})[0]
}
