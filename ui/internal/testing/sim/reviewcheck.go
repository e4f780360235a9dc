package sim

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/document/form"
	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/review/threads"
	"quire/internal/share/roster"
)

const reviewSnapshot = "snapshot of the review log"

// checkThreads follows every event that a document handles.
func (v *window) checkThreads() {
	doc := v.doc()
	review := doc.Review()
	if v.commenter && doc.Participant().Replica().Next().Counter > 0 {
		v.fail("%s has a comment link, and changed the text", v.name)
	}
	if review.Changes() == 0 {
		return
	}
	if v.reviewLater && !v.reviewed {
		v.startReviewLog()
	}
	if err := review.Check(); err != nil {
		v.fail("%s: %v", v.name, err)
	}
	if review.Changes() != v.threadChanges && review.Stored() && review.Failure == "" {
		v.threadChanges = review.Changes()
		for _, r := range review.Records() {
			if r.Supersedes(v.storedRecords[r.ID]) {
				v.note("%s has stored %s", v.name, r.Encode())
				v.storedRecords[r.ID] = r
			}
		}
	}
}

// threadsSynced reports whether every window has the same records, and has sent its own.
func (w *world) threadsSynced() bool {
	all := w.allWindows()
	return !w.reviewed || !slices.ContainsFunc(all, func(v *window) bool {
		review := v.doc().Review()
		return v.review == nil || !v.review.log.Synced() || !review.Stored() || review.Unsent > 0 ||
			!slices.Equal(encoded(review.Records()), encoded(all[0].doc().Review().Records()))
	})
}

func encoded(records []*remark.Record) (lines []string) {
	for _, r := range records {
		lines = append(lines, string(r.Encode()))
	}
	slices.Sort(lines)
	return lines
}

// outcomes says what has become of each thread, wherever it is.
func outcomes(all *threads.Threads) string {
	var lines []string
	for _, t := range all.Where((*threads.Thread).Listed) {
		lines = append(lines, fmt.Sprintf("%s: %s %s, %d replies", t.ID, t.Outcome(), t.Kind(), len(t.Replies)))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

// checkThreadsAtEnd has the windows, their files and the relay agree, and lack nothing that was ever stored.
func (w *world) checkThreadsAtEnd() {
	if !w.reviewed {
		return
	}
	first := w.allWindows()[0].doc().Review()
	for _, v := range w.allWindows() {
		review := v.doc().Review()
		if got, want := outcomes(review.Threads), outcomes(first.Threads); got != want {
			w.fail("%s has the threads\n%s\nand the first window\n%s", v.name, got, want)
		}
		for _, t := range review.Where((*threads.Thread).IsOpen) {
			if t.Fit == threads.Unplaced && w.textHas(t.Opener.Anchor) && (t.Verdict == nil || t.Verdict.Anchor == nil || w.textHas(t.Verdict.Anchor)) {
				w.fail("%s never places %s", v.name, t.Opener.Encode())
			}
		}
		if filed, _ := form.Threads(v.path, v.person.file()); form.IsQuire(v.path) && len(filed) != len(review.Export()) {
			w.fail("%s's file holds %d records of threads, not %d", v.name, len(filed), len(review.Export()))
		}
	}
	w.checkKept("the windows", first.Records())
	w.checkKept("the review log", w.loggedRecords())
}

// textHas reports whether an anchor's version survived. A crash may take keys that a stored thread had seen,
// when it was opened or when it was reopened.
func (w *world) textHas(a *remark.Anchor) bool {
	_, known := w.allWindows()[0].doc().Participant().Replica().Seen(a.Heads)
	return known
}

func (w *world) checkKept(where string, records []*remark.Record) {
	kept := map[remark.ID]*remark.Record{}
	for _, r := range records {
		if r.Supersedes(kept[r.ID]) {
			kept[r.ID] = r
		}
	}
	for id, r := range w.storedRecords {
		if r.Supersedes(kept[id]) {
			w.fail("%s lost %s", where, r.Encode())
		}
	}
}

// loggedRecords returns what a newcomer would get from the review log.
func (w *world) loggedRecords() (records []*remark.Record) {
	link, _ := w.link.Review() // an edit link has one
	log := reviewlog.New(w.link.ViewThreads(), roster.Device{}, "", roster.Roster{})
	for _, e := range w.readLog(link) {
		entries, _ := log.Handle(e)
		for _, entry := range entries {
			records = append(records, entry.Record)
		}
	}
	return records
}
