// Package collab merges the edits of any number of replicas of one text.
//
// Abstractly a [Replica] is a base text and a set of operations, and its text
// is a function of those two alone: replicas that hold the same set show the
// same bytes and properties, in whatever order the operations came.
//
// The merge is Eg-walker (Joseph Gentle and Martin Kleppmann), with the order
// of Fugue (Matthew Weidner and Martin Kleppmann). The log holds plain
// positions and the piece table plain text. The invariants are:
//
//   - The table is the merge of every operation in the log, and the log holds
//     each operation after its parents. Other changes wait outside it.
//   - A cut is a prefix of the log that every later operation has seen whole.
//     A change that has seen the whole log is applied as it stands.
//   - Any other goes through a walker, which starts at a cut and holds the only
//     state there is for each character. It may be dropped at any time.
//   - A walker that grows long settles a prefix of the log, and forgets how that
//     came about. A version that has not seen all of it gets a new walker.
//
// For each character and key, the format with the highest Lamport time and id
// that covers it wins, unless the character's author had already seen that
// one; then the value that the insertion carried stands.
//
// Offsets count bytes. The merge never moves a cut, so no character is split
// unless an author splits it. The package does no I/O and reads no clock, and
// a Replica belongs to one goroutine.
package collab
