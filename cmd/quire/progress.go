package main

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/term"
)

// progress is one line on standard error that tells how long work is going. It
// shows only in a terminal, and only once the work has proved long.
type progress struct {
	on, shown bool
	last      time.Time
}

func newProgress() *progress {
	return &progress{on: term.IsTerminal(int(os.Stderr.Fd())), last: time.Now()}
}

func (p *progress) show(format string, args ...any) {
	if p.on && time.Since(p.last) > 200*time.Millisecond {
		p.shown, p.last = true, time.Now()
		fmt.Fprintf(os.Stderr, "\r"+format+"\x1b[K", args...)
	}
}

func (p *progress) clear() {
	if p.shown {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}
