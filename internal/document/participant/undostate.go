package participant

import (
	"maps"
	"slices"

	"quire/piece"
	"quire/undo"
)

// maxRemoved is how much deleted text a State holds. A replay that starts from
// the state cannot undo a step whose text is past that, though the run can.
const maxRemoved = 32 << 20

// UndoState is the part of a State that describes undo and redo.
type UndoState struct {
	undo.Image
	Text     []byte    `scrub:"checkpoint"` // the image's removed text, but for what is omitted
	Omitted  []Omitted `json:",omitempty"`  // in ascending order
	StandIns []undo.ID `json:",omitempty"`
	Complete bool      `json:",omitempty"`
}

// Omitted is a range of the removed text that a State names and does not hold.
type Omitted struct {
	From, To int
	InBase   bool `json:",omitempty"` // it is at Offset in the huge file
	Offset   int  `json:",omitempty"`
}

func (p *Participant) undoState() (s *UndoState, err error) {
	s = &UndoState{
		Image: p.steps.stack.Image(), Complete: p.steps.whole,
		StandIns: slices.SortedFunc(maps.Keys(p.steps.standIns), undo.ID.Compare),
	}
	room := maxRemoved
	for span := range s.Removed.Spans() {
		switch {
		case p.source != nil && span.Source == p.source:
			s.Omitted = append(s.Omitted, Omitted{From: span.From, To: span.To, InBase: true, Offset: span.Offset})
		case span.To-span.From > room:
			s.Omitted = append(s.Omitted, Omitted{From: span.From, To: span.To})
		default:
			room -= span.To - span.From
		}
	}
	held := piece.NewTable(s.Removed)
	for _, o := range slices.Backward(s.Omitted) {
		_ = held.Apply(piece.Edit{From: o.From, To: o.To}) // a span always fits
	}
	s.Removed = piece.Text{}
	s.Text, err = undo.Checkpoint{Text: held.Snapshot()}.Encode()
	return s, err
}

func (p *Participant) restoreSteps(s *UndoState) error {
	held, err := undo.DecodeCheckpoint(s.Text)
	if err != nil {
		return err
	}
	removed := piece.NewTable(held.Text)
	for _, o := range s.Omitted {
		text := piece.NewSource(piece.Text{}, o.To-o.From).Text() // every read fails
		if o.InBase && p.source != nil {
			text = p.source.Text().Slice(o.Offset, o.Offset+o.To-o.From)
		}
		if err := removed.Apply(piece.Edit{From: o.From, To: o.From, Shared: text}); err != nil {
			return err
		}
	}
	image := s.Image
	image.Removed = removed.Snapshot()
	p.steps.whole = s.Complete
	for _, step := range s.StandIns {
		p.steps.addStandIn(step)
	}
	p.steps.stack, err = image.Stack()
	return err
}
