// Package reconcile decides what a file's new text means, and what the document's
// text should become. It is pure, and looks at bytes only.
//
// It has two rules. [Judge] finds what the file's writer never saw, because they
// wrote from a stale copy, and puts that back. [Merge] then joins the writer's
// edits with those that the file has not held yet.
//
// Both keep one invariant: the file wins wherever its writer wrote. With nothing
// missed and nothing unsaved, the result is the file. Whenever it is not, or a
// guess may have cost someone's work, the result says where.
package reconcile
