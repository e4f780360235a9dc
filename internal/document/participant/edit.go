package participant

import (
	"cmp"
	"errors"
	"strings"

	"quire/internal/document/twins"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/undo"
)

// MaxShared is the length of the longest text that can be shared.
const MaxShared = 32 << 20

// The errors of an edit that sharing does not allow.
var (
	ErrViewOnly = errors.New("this is a view-only link; ask for the edit link")
	ErrTooLong  = errors.New("a shared file can be at most 32 MiB; shorten it, or stop sharing")
)

// Editable returns why the text cannot be edited, or nil.
func (p *Participant) Editable() error {
	err := p.owner.Editable()
	if err == nil && p.share.ViewOnly() {
		return ErrViewOnly
	}
	return err
}

// Edit makes edits as one change, each in the text that the one before leaves.
// With join they become part of the last undo step.
func (p *Participant) Edit(edits []piece.Edit, join bool) error {
	if err := cmp.Or(p.Editable(), p.fitsShare(edits)); err != nil {
		return err
	}
	s := &p.steps
	if !join || s.last == (undo.ID{}) {
		s.last = p.replica.Next()
	}
	s.waiting = nil
	return p.change(undo.Meta{Step: s.last}, edits)
}

// Repeat makes edits that an earlier history had already allowed.
func (p *Participant) Repeat(edits []piece.Edit) error {
	return p.change(undo.Meta{Step: p.replica.Next()}, edits)
}

func (p *Participant) change(meta undo.Meta, edits []piece.Edit) error {
	if len(edits) == 0 {
		return nil
	}
	meta.Author, meta.Time = p.author, p.owner.Now().Unix()
	p.steps.authoring = true
	err := p.replica.Edit(meta, edits...)
	p.steps.authoring = false
	if p.share != nil {
		p.share.people.changed = true
	}
	p.moved(true)
	return err
}

// A Source says how an imported change stands to this user's undo history.
type Source uint8

// The sources. Recordings hold their numbers.
const (
	Own     Source = iota // the user made it, under another id
	Outside               // another program did, and it is the user's next undo step
	Early                 // the same, before the document was opened
	Arrival               // it is more of a log or a pipe, which Undo passes over
)

// Import merges a change that was not made under this replica's id.
func (p *Participant) Import(c undo.Change, source Source) error {
	s := &p.steps
	if source == Early {
		s.addStandIn(c.ID)
	}
	p.suspect(&c)
	s.authoring, s.imports, s.sources = source != Arrival, append(s.imports, c.ID.Replica), append(s.sources, source)
	if s.authoring {
		s.last = undo.ID{}
	}
	err := p.replica.Receive(c)
	s.authoring = false
	p.Moved()
	return err
}

// EditOnce makes edits that someone else may be making too, such as accepting a suggestion, so that
// they are there once. They are credited to an author, and are this user's to undo: as part of a
// step, or if that is zero, as a new one. It returns that step.
func (p *Participant) EditOnce(edits []piece.Edit, by undo.Author, step undo.ID) (undo.ID, error) {
	if err := cmp.Or(p.Editable(), p.fitsShare(edits)); err != nil {
		return step, err
	}
	c, _, err := twins.ChangeFrom(p.replica.Checkpoint(), edits)
	if err != nil || c.Len() == 0 {
		return step, err
	}
	c.Meta = undo.Meta{Author: by, Time: p.owner.Now().Unix(), Step: cmp.Or(step, c.ID)}
	return c.Step, p.Import(c, Own)
}

// fitsShare refuses edits that make a shared file too long to be read whole again.
func (p *Participant) fitsShare(edits []piece.Edit) error {
	if p.share == nil {
		return nil
	}
	growth := 0
	encoding, converts := "", false
	for i := range edits {
		if e := &edits[i]; !e.IsFormat() {
			growth += e.Len() - (e.To - e.From)
		} else if e.Key == schema.EncodingKey {
			encoding, converts = e.Value, true
		}
	}
	if growth <= 0 && !converts {
		return nil
	}
	text := p.Text()
	was := text.PropsAt(text.Len()).Get(schema.EncodingKey)
	if !converts {
		encoding = was
	}
	if (text.Len()+growth)*widthOf(encoding) > max(MaxShared, text.Len()*widthOf(was)) {
		return ErrTooLong
	}
	return nil
}

// widthOf returns how many bytes an encoding takes for a letter of ASCII.
func widthOf(encoding string) int {
	switch {
	case strings.HasPrefix(encoding, "utf-32"):
		return 4
	case strings.HasPrefix(encoding, "utf-16"):
		return 2
	}
	return 1
}
