// Package twins finds text that two people put at the same place without seeing
// each other do it: one pull on two machines, one replacement made by both, one
// deletion undone by both. The merge keeps both copies, and one must go.
//
// It has no state, and only reads a replica. Any editor may delete a twin, since
// deleting the same bytes twice is harmless. That is safe because all choose the
// same copy: runs have one order of rank, whatever else has been merged, and a
// run only ever loses to a higher one. So the highest copy always stays.
package twins
