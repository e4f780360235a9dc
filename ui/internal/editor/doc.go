// Package editor is the editor's event loop, as a step function: events go in,
// effects come out, and Draw shows the state on a grid.
//
// Its state is a list of buffers; views of them in panes, one of which has the
// keyboard; at most one overlay, such as a prompt, that gets keys first; and the jobs
// that are running. That state is a function of the events alone. The package reads
// no clock, disk or random source, starts no goroutine, and drawing changes nothing
// but caches, so the same events always give the same screen.
//
// All that a user can do belongs to a [Feature], and the loop knows none by name. A
// feature keeps its own state, and reaches the editor only through [Host].
//
// A key goes from Handle to the [Keyboard], and so to the overlay or to its
// [Command]. That asks package editing for the edits, and Host.Edit gives them to the
// document. A remote edit goes from Handle straight to the document. From there both
// take one road: the document tells [Buffers] of each edit, the views, jobs and
// features follow it, and the loop restores the invariants.
package editor
