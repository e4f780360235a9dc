// Package undo holds the operations that make a document: their log, their
// encoding, and the stacks that undo one author's steps among everyone's.
//
// An operation inserts or deletes one byte, or sets one property on a range.
// It has an [ID] and parents, and its position is an offset in the version
// that its parents name. An [Op] is a run of operations, and a [Change] is the
// runs that are applied together.
//
// Abstractly a [Log] is a sequence of operations in order of arrival, numbered
// from 0, above a floor of older ones that it knows only by their ids. For each
// replica, it holds the counters from the floor up with no gap. Its early part may
// be packed, which changes only what reading it costs.
//
// A [Stack] is two lists of steps. Undoing the top step gives the edits that
// take back what is left of it in the present text, and touch nothing that
// anyone else wrote. It forgets nothing. To bound its memory, it joins its
// older half into one step at half a million steps, or sooner if others' edits
// fall within them.
package undo
