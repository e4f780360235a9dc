// Package document is one open document: a participant, a journal and a file.
//
// A Document is a step function. Edits, events and the time go in; effects and
// notices come out. It does no I/O but for reading the store of a huge file.
//
// Its state is a replica, and what each of three other places is known to hold:
//
//   - the journal, a set of operations. Whatever else the log has is committed
//     with the next effects. See [Journal].
//   - the relay, a set of operations. Whatever else the log has is sent as soon
//     as nothing is in flight. Package participant has this, and the replica.
//   - the file, one version. Package filesync keeps the two in step.
//
// Its threads stand beside all that, and go to a store of their own. See [Review].
package document
