// Package day plays a working day against the real quire binary, and fails if
// the text is not what everyone meant, as package intent judges that.
//
// The day is a series of rounds. A round starts with every copy equal, and deals
// each token to one actor. An actor edits only at its own tokens, so what it
// means is never in doubt, however far behind its copy is; the tokens of one line
// may still belong to several actors. A round ends when the copies are equal
// again, and the text is then checked.
//
// Actors are coroutines that take turns on one goroutine. The processes that
// they drive run freely, so a seed fixes the choices but not the timing.
//
// The package is empty but on Unix.
package day
