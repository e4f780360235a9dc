package undo

import (
	"fmt"
	"maps"
	"slices"

	"quire/piece"
)

// A Version is a set of operations that holds all their ancestors.
type Version struct {
	Heads  []ID   // those that no other has seen, in order of id
	Vector Vector `scrub:"id"`
}

// A Checkpoint is the text of a version, from which a replica can go on without
// the history. A document's base is the checkpoint of the empty version.
type Checkpoint struct {
	Version
	Text piece.Text
}

const (
	colVersion = iota + 1
	colRuns
	colRunProps
	checkpointColumns
)

// Encode returns the checkpoint's stored form. It fails if the text cannot be read.
func (c Checkpoint) Encode() ([]byte, error) {
	var columns [checkpointColumns]column
	if err := columns[colText].putText(c.Text); err != nil {
		return nil, err
	}
	version := &columns[colVersion]
	version.putNumber(len(c.Heads))
	for _, id := range c.Heads {
		version.putFixed(id.Replica)
		version.putNumber(id.Counter)
	}
	for _, replica := range slices.Sorted(maps.Keys(c.Vector)) {
		version.putFixed(replica)
		version.putNumber(c.Vector[replica])
	}
	numbers := map[piece.Props]int{}
	for run := range c.Text.Runs(0, c.Text.Len()+1) {
		n, met := numbers[run.Props]
		if !met {
			n = len(numbers)
			numbers[run.Props] = n
			columns[colRunProps].putProps(run.Props)
		}
		columns[colRuns].putNumber(run.To - run.From)
		columns[colRuns].putNumber(n)
	}
	return pack(tagCheckpoint, columns[:]), nil
}

// DecodeCheckpoint reads what [Checkpoint.Encode] wrote. It fails with
// ErrDamaged or ErrNewer.
func DecodeCheckpoint(data []byte) (Checkpoint, error) {
	var columns [checkpointColumns]column
	if err := unpack(tagCheckpoint, data, columns[:]); err != nil {
		return Checkpoint{}, err
	}
	text := view(columns[colText].take(len(columns[colText].data)))
	c := Checkpoint{Version: decodeVersion(&columns[colVersion])}
	runs := decodeRuns(&columns[colRuns], &columns[colRunProps])
	if err := finish(columns[:]); err != nil {
		return Checkpoint{}, err
	}
	var err error
	c.Text, err = piece.FromRuns(text, runs)
	if err != nil {
		return Checkpoint{}, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return c, nil
}

func decodeVersion(in *column) Version {
	v := Version{Vector: Vector{}}
	for range in.number(len(in.data) / 9) {
		v.Heads = append(v.Heads, ID{in.fixed(), in.number(maxNumber)})
	}
	for len(in.data) > 0 && !in.bad {
		replica := in.fixed()
		v.Vector[replica] = in.number(maxNumber)
	}
	for _, id := range v.Heads {
		in.bad = in.bad || id.Replica == 0 || !v.Vector.Has(id)
	}
	return v
}

func decodeRuns(in, props *column) []piece.Run {
	var met []piece.Props
	runs := make([]piece.Run, 0, len(in.data)/2)
	for pos := 0; len(in.data) > 0 && !in.bad && !props.bad; {
		size, n := in.number(maxNumber), in.number(len(met))
		if n == len(met) {
			met = append(met, props.props())
		}
		runs = append(runs, piece.Run{From: pos, To: pos + size, Props: met[n]})
		pos += size
	}
	return runs
}
