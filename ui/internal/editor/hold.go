package editor

import (
	"slices"
	"time"
)

// longestHold keeps a stuck disk or program from locking the keyboard.
const longestHold = 3 * time.Second

// A hold makes input wait for the answer that decides where it goes. Without
// one, what is typed straight after Ctrl+N would land in the file before.
type hold struct {
	opening int // a document's number
	job     *running
	until   time.Time
}

func (e *Editor) holdKeys(opening int, job *running) {
	e.hold = hold{opening, job, e.now.Add(longestHold)}
}

func (e *Editor) holding() bool {
	return e.now.Before(e.hold.until) && (e.hold.opening != 0 || slices.Contains(e.jobs, e.hold.job))
}

// releaseKeys handles the input that has come, as far as nothing holds it up.
func (e *Editor) releaseKeys() {
	for len(e.held) > 0 && e.view != nil && !e.holding() {
		event := e.held[0]
		e.held = e.held[1:]
		if e.input(event); len(e.held) > 0 {
			e.settle()
		}
	}
}
