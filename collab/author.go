package collab

import (
	"errors"
	"fmt"
	"strings"

	"quire/piece"
	"quire/undo"
)

// A key's name decides how its formats take in text typed at their edges at the
// same time. Keys with neither prefix belong to characters: they take in what
// is typed at their end, but for LinkKey, which does not.
const (
	ParagraphPrefix = "para." // set on whole paragraphs, newlines included
	DocumentPrefix  = "doc."  // set on the virtual newline alone
	LinkKey         = "link"
)

const (
	maxInsertion = 128 << 20
	leastCopied  = 4 << 10 // less of a stored base is simply written out
)

// ErrTooLarge is the error for a change that inserts over 128 MiB of new text.
var ErrTooLarge = errors.New("one change can insert at most 128 MiB")

// Edit makes edits as one change. Each refers to the text that the one before
// leaves. If any fails, none is made.
func (r *Replica) Edit(meta undo.Meta, edits ...piece.Edit) error {
	if r.id == 0 {
		return errors.New("a replica with the id 0 can only read")
	}
	c, size, room := &r.local, r.table.Len(), maxInsertion
	c.Ops = c.Ops[:0]
	for i := range edits {
		e := &edits[i]
		if !e.Fits(size) {
			return fmt.Errorf("edit of [%d, %d) in %d bytes: %w", e.From, e.To, size, piece.ErrRange)
		}
		if err := r.addOps(e, size, &room); err != nil {
			return err
		}
		if !e.IsFormat() {
			size += e.Len() - (e.To - e.From)
		}
	}
	if len(c.Ops) == 0 {
		return nil
	}
	c.ID, c.Meta, c.Parents = r.Next(), meta, r.appendHeads(c.Parents[:0])
	r.applyInOrder(c)
	if cap(c.Ops) > 64 {
		c.Ops = nil // the scratch must not keep a large paste alive
	}
	return nil
}

func (r *Replica) addOps(e *piece.Edit, size int, room *int) error {
	ops := &r.local.Ops
	switch {
	case e.From == e.To:
	case e.IsFormat():
		*ops = append(*ops, undo.Op{Kind: undo.Format, Len: 1, Mark: markFor(e, size)})
	default:
		*ops = append(*ops, undo.Op{Kind: undo.Delete, Pos: e.From, Len: e.To - e.From})
	}
	if e.IsFormat() {
		return nil
	}
	*room -= len(e.Text)
	if *room < 0 {
		return ErrTooLarge
	}
	if e.Text != "" {
		*ops = append(*ops, undo.Op{Pos: e.From, Len: len(e.Text), Text: e.Text, Props: e.Props})
	}
	if e.Shared.Len() == 0 {
		return nil
	}
	return r.addShared(e.From+len(e.Text), e.Shared, room)
}

// addShared inserts a text's pieces. A long stretch of a stored base is named
// and not read, so that moving a gigabyte costs what moving a line does.
func (r *Replica) addShared(pos int, text piece.Text, room *int) error {
	for span := range text.Spans() {
		op := undo.Op{Pos: pos + span.From, Len: span.To - span.From}
		inBase := r.stored != nil && span.Source == r.stored && span.Offset+op.Len <= r.base.Len()
		if inBase && op.Len >= leastCopied && span.Props == (piece.Props{}) {
			op.Kind, op.From = undo.Copy, span.Offset
		} else {
			*room -= op.Len
			if *room < 0 {
				return ErrTooLarge
			}
			b, err := text.Bytes(span.From, span.To)
			if err != nil {
				return err
			}
			op.Text, op.Props = string(b), span.Props
		}
		r.local.Ops = append(r.local.Ops, op)
	}
	return nil
}

func markFor(e *piece.Edit, size int) *undo.Mark {
	m := &undo.Mark{Start: undo.Anchor{Pos: e.From}, End: undo.Anchor{Pos: e.To - 1, After: true}, Key: e.Key, Value: e.Value}
	switch {
	case strings.HasPrefix(e.Key, ParagraphPrefix):
		m.Start = undo.Anchor{Pos: e.From - 1, After: true}
	case e.Key != LinkKey && e.To <= size:
		m.End = undo.Anchor{Pos: e.To}
	}
	return m
}
