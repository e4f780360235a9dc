package editor

import (
	"strings"

	"quire/internal/document/record"
)

// notify shows a notice, unless that would hide a weightier one.
func (e *Editor) notify(notice record.Notice) {
	for f := range e.active() {
		if f.Notice != nil {
			f.Notice(notice)
		}
		if f.Advise != nil {
			notice = f.Advise(notice)
		}
	}
	e.message = messageAfter(e.message, notice)
}

// also stands between a guess and a problem in one message.
const also = " Also: "

// messageAfter returns what shows when a notice comes upon an unread message. A guess and
// a problem both show, since neither is said again.
func messageAfter(old, notice record.Notice) record.Notice {
	guess, problem, both := strings.Cut(old.Text, also)
	if !both || !old.IsGuess() {
		guess, problem = old.Text, old.Text
	}
	switch {
	case notice.Topic == record.Met && (old.Topic == record.Kept || old.Topic == record.Replaced):
		return old // the status line counts collisions, and nothing else tells of those edits
	case notice.Problem && !notice.IsGuess() && old.IsGuess():
		return record.Notice{Text: guess + also + notice.Text, Problem: true, Topic: old.Topic}
	case notice.IsGuess() && old.Problem && (both || !old.IsGuess()):
		return record.Notice{Text: notice.Text + also + problem, Problem: true, Topic: notice.Topic}
	case notice.Problem:
		return notice
	case old.Problem:
		return old
	case notice.IsGuess():
		return notice
	case old.Topic == record.Met, old.Topic == record.Unseen && (notice.Topic == record.NoTopic || notice.Topic == record.Reviewed):
		return old
	}
	return notice
}
