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

// keysWait reports whether input, or the rest of a macro, has been held up.
func (e *Editor) keysWait() bool { return len(e.held) > 0 || e.macro.playing }

// releaseKeys handles the input that has come, as far as nothing holds it up.
func (e *Editor) releaseKeys() {
	if e.macro.playing {
		e.resumeMacro()
		e.settle()
	}
	for len(e.held) > 0 && e.view != nil && !e.holding() {
		event := e.held[0]
		e.held = e.held[1:]
		e.input(event)
		if len(e.held) > 0 {
			e.settle()
		}
	}
}
