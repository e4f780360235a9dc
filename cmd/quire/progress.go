package main

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/term"
)

// showProgress keeps one line on standard error up to date, until it is stopped.
// The line shows only in a terminal, and only once the work has proved long.
func showProgress(line func(spent time.Duration) string) (stop func()) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return func() {}
	}
	started, done := time.Now(), make(chan struct{})
	go func() {
		erase := ""
		for wait := time.Second; ; wait = time.Second / 5 {
			select {
			case <-time.After(wait):
				erase = "\r\x1b[K"
				fmt.Fprint(os.Stderr, erase, line(time.Since(started)))
			case <-done:
				fmt.Fprint(os.Stderr, erase)
				close(done)
				return
			}
		}
	}()
	return func() {
		done <- struct{}{}
		<-done // the line is gone before anything else is printed
	}
}

// tellAside prints a notice on standard error, in place of any line of progress.
func tellAside(text string) {
	erase := ""
	if term.IsTerminal(int(os.Stderr.Fd())) {
		erase = "\r\x1b[K"
	}
	fmt.Fprintln(os.Stderr, erase+"quire:", printable(text))
}

// working shows the time spent on work that cannot tell how far it has come.
func working(what string) (stop func()) {
	return showProgress(func(spent time.Duration) string { return what + ": " + spent.Truncate(time.Second).String() })
}
