package twins

import (
	"crypto/sha256"
	"encoding/binary"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

// OutsideID returns the id of an outside change: a hash of its parents and
// operations, so that the same change made twice is one.
func OutsideID(c undo.Change) undo.ID {
	c.ID, c.Meta = undo.ID{Replica: 1}, undo.Meta{}
	hash := sha256.Sum256(undo.Encode([]undo.Change{c}))
	return undo.ID{Replica: binary.LittleEndian.Uint64(hash[:]) | 2}
}

// ChangeFrom returns the change that makes edits to a version, under such an id, and the text after it.
func ChangeFrom(base undo.Checkpoint, edits []piece.Edit) (c undo.Change, text piece.Text, err error) {
	scratch := collab.Open(1, base)
	first := scratch.Next()
	if err := scratch.Edit(undo.Meta{}, edits...); err != nil || scratch.Next() == first {
		return c, base.Text, err
	}
	c = scratch.Since(nil)[0]
	c.ID = OutsideID(c)
	return c, scratch.Text(), nil
}
