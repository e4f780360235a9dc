package replay

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"
)

// A Panic is a crash of the editor.
type Panic struct {
	Message string   `json:"message" scrub:"owner"`
	Stack   []string `json:"stack" scrub:"keep"` // innermost first, each "function file:line"
	Runtime bool     `json:"runtime,omitempty"`  // Go itself raised it, so its message quotes no text
}

// Same reports whether two panics are one fault: raised in one place, whatever
// the numbers in their messages and whoever called.
func (p *Panic) Same(other *Panic) bool {
	return p != nil && other != nil && slices.Equal(p.Stack[:min(1, len(p.Stack))], other.Stack[:min(1, len(other.Stack))])
}

func (p *Panic) String() string {
	return "panic: " + p.Message + "\n\t" + strings.Join(p.Stack, "\n\t")
}

// Guard calls f, and returns its panic if it has one. The stack runs from there
// to f, and holds no address and no path, so it is the same on every machine.
func Guard(f func()) (p *Panic) {
	defer func() {
		if cause := recover(); cause != nil {
			_, fromGo := cause.(runtime.Error)
			p = &Panic{Message: fmt.Sprint(cause), Stack: stack(), Runtime: fromGo}
		}
	}()
	f()
	return nil
}

func stack() (lines []string) {
	callers := make([]uintptr, 100)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasSuffix(frame.Function, "replay.Guard") {
			return lines[:max(min(1, len(lines)), len(lines)-1)] // f itself differs between a run and its replay
		}
		if !strings.HasPrefix(frame.Function, "runtime.") {
			lines = append(lines, fmt.Sprintf("%s %s:%d", frame.Function, path.Base(frame.File), frame.Line))
		}
	}
	return lines
}
