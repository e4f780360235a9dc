// Package filesync is the disk's side of a document: it keeps a text and its file
// in step, beside other programs. Like the document it is a step function.
//
// Its state is a list of the versions that the file has held, and two machines.
// A change to the file is in one of these phases:
//
//	inStep        there is none: the file holds the last version in the list
//	beingWritten  its writer has not finished
//	catchingUp    it waits for the history, the relay or a save
//	asking        it waits for the user, who may put the question off
//	importing     it waits for the journal, where one window's import wins
//	looking       what was seen is out of date, and the file is read again
//	unmergeable   it cannot be taken in
//
// A save is under way, wanted, or waiting for an answer. The invariants are:
//
//   - A change is an edit of what the file last held, and becomes one change to
//     the present text. With nothing else changed, the text then equals the file.
//     Whenever a guess was needed, the user is told.
//   - A save replaces only a version that is in the list or that the user has
//     refused, and none that a program is still writing.
//   - A save and an import are never under way together.
package filesync
