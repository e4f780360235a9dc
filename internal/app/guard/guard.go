// Package guard lets a program hear of panics in goroutines that its libraries
// start. Such a panic would end the process at once, with the terminal still raw.
//
// A panic concerns the whole process, so there is one guard for all of it.
// Until it is set, panics take their usual course.
package guard

import "sync/atomic"

var current atomic.Pointer[func(work func())]

// Set has all guarded work run by run, which may recover from its panic.
func Set(run func(work func())) { current.Store(&run) }

// Wrap returns work under the guard.
func Wrap(work func()) func() {
	return func() {
		if run := current.Load(); run != nil {
			(*run)(work)
		} else {
			work()
		}
	}
}

// Go starts work in a goroutine, under the guard.
func Go(work func()) { go Wrap(work)() }
