package term

import (
	"io"
	"sync/atomic"
	"testing"
)

// A jammedDevice, once jammed, takes no output until it is stopped.
type jammedDevice struct {
	sink
	jammed, drained atomic.Bool
	writing         chan struct{}
	stopped         chan struct{}
}

func (s *jammedDevice) Stop() error  { close(s.stopped); return nil }
func (s *jammedDevice) Drain() error { s.drained.Store(true); return nil }

func (s *jammedDevice) Read([]byte) (int, error) {
	<-s.stopped
	return 0, io.EOF
}

func (s *jammedDevice) Write(p []byte) (int, error) {
	if s.jammed.Swap(false) {
		close(s.writing)
		<-s.stopped
	}
	return len(p), nil
}

func TestCloseRestoresAStalledTerminal(t *testing.T) {
	device := &jammedDevice{writing: make(chan struct{}), stopped: make(chan struct{})}
	term, err := open(device, "xterm-256color")
	if err == nil {
		err = term.Take()
	}
	if err != nil {
		t.Fatal(err)
	}
	device.jammed.Store(true)
	go term.Show(codeFrame())
	<-device.writing
	term.Close()
	<-device.stopped
	if _, open := <-term.Events(); open {
		t.Error("an event came after Close")
	}
	term.output(func() { t.Error("output goes on after Close") })
	if device.drained.Load() {
		t.Error("the modes were changed after they were restored")
	}
}

func TestATerminalThatIsNeverTakenIsNotTouched(t *testing.T) {
	device := &jammedDevice{writing: make(chan struct{}), stopped: make(chan struct{})}
	device.jammed.Store(true)
	term, err := open(device, "xterm-256color")
	if err != nil {
		t.Fatal(err)
	}
	term.SetMouse(true)
	term.Prepare()
	term.Close()
	if !device.jammed.Load() || device.drained.Load() {
		t.Error("the device was written to, or drained")
	}
}
