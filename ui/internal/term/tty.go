package term

import (
	"bytes"
	"io"
	"sync"
	"sync/atomic"

	"github.com/gdamore/tcell/v2"

	"quire/ui/internal/input"
)

// A tty is the device as tcell sees it.
//
// It gives tcell no input, because tcell's parser alters pastes, spins on an
// invalid byte and can block its own shutdown. It gathers output until flush,
// so that a frame is one write. And its size is that of the frame being drawn,
// so that tcell never resizes or redraws on its own.
type tty struct {
	device tcell.Tty
	reader reader
	out    bytes.Buffer
	frame  input.Size

	stop    chan struct{} // closed by Drain; each Start makes another
	reading sync.WaitGroup
	raw     atomic.Bool // the device is started
	resized atomic.Bool // so the terminal may have moved or lost cells
}

// Start leaves the device alone the first time, since [Terminal.Take] comes later.
func (t *tty) Start() error {
	resumed := t.stop != nil
	t.stop = make(chan struct{})
	if !resumed {
		return nil
	}
	return t.take(true)
}

func (t *tty) take(resumed bool) error {
	if err := t.device.Start(); err != nil {
		return err
	}
	t.raw.Store(true)
	stop := t.stop
	announce := func() {
		t.resized.Store(true)
		size := t.size()
		t.reader.post(input.Event{Size: &size}, stop)
	}
	t.device.NotifyResize(announce)
	t.reading.Go(func() {
		if resumed {
			announce()
		}
		t.reader.run(t.device, stop)
	})
	return nil
}

func (t *tty) Drain() error {
	close(t.stop)
	if !t.raw.Load() {
		return nil // Draining would change the modes that were just restored.
	}
	return t.device.Drain()
}

func (t *tty) Stop() error {
	t.flush()
	t.reading.Wait()
	return t.restore()
}

// restore gives the device its old modes back. Any goroutine may call it.
func (t *tty) restore() error {
	if !t.raw.Swap(false) {
		return nil
	}
	return t.device.Stop()
}

func (t *tty) Close() error {
	t.reader.end(t.stop)
	return t.device.Close()
}

func (t *tty) Read([]byte) (int, error) {
	<-t.stop
	return 0, io.EOF
}

// win32Input asks Windows Terminal to send every key, and every pasted
// character, as a record of its own. The request is left out.
const win32Input = "\x1b[?9001h"

// tcell asks for the kitty protocol's flag 1. With flag 4, a key also comes with
// its shifted character, and with its place on a US keyboard.
const kittyPlain, kittyAlternates = "\x1b[>1u", "\x1b[>5u"

func (t *tty) Write(p []byte) (int, error) {
	text, asksForKeys := bytes.CutSuffix(p, []byte(win32Input))
	if asksForKeys {
		text = bytes.Replace(text, []byte(kittyPlain), []byte(kittyAlternates), 1)
	}
	t.out.Write(text)
	return len(p), nil
}

// flush sends the gathered output, once the device is taken. If that fails the terminal is lost, which the reader reports.
func (t *tty) flush() {
	if t.raw.Load() {
		_, _ = t.out.WriteTo(t.device)
		t.out.Reset()
	}
}

func (t *tty) NotifyResize(func()) {}

func (t *tty) WindowSize() (tcell.WindowSize, error) {
	return tcell.WindowSize{Width: t.frame.Width, Height: t.frame.Height}, nil
}

// size asks the device for its size.
func (t *tty) size() input.Size {
	size, err := t.device.WindowSize()
	if err != nil {
		return input.Size{Width: 80, Height: 24}
	}
	return input.Size{Width: size.Width, Height: size.Height}
}
