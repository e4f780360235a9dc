package term

import (
	"io"
	"sync"
	"time"

	"quire/ui/internal/input"
)

// A reader delivers a terminal's events in order. Whoever has an event sends it
// directly, so a key crosses one channel on its way to the editor. A send waits
// for room until stop is closed, and so never holds up closing the terminal.
type reader struct {
	events chan input.Event

	mu      sync.Mutex // held while sending; guards the rest
	decoder decoder
	timer   *time.Timer
	reads   int // tells a timer that bytes have come since it was set
	ended   bool
}

// run reads src until stop is closed. If src fails first, it ends the events.
func (r *reader) run(src io.Reader, stop <-chan struct{}) {
	buf := make([]byte, 4096) // All that a terminal's driver gives at once.
	for {
		n, err := src.Read(buf)
		r.feed(buf[:n], stop)
		select {
		case <-stop:
			return
		default:
		}
		if err != nil {
			r.end(stop)
			return
		}
	}
}

func (r *reader) feed(p []byte, stop <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.timer != nil {
		r.timer.Stop()
	}
	r.reads++
	r.send(stop, r.decoder.feed(p)...)
	if wait, reads := r.decoder.timeout(), r.reads; wait > 0 {
		r.timer = time.AfterFunc(wait, func() {
			r.mu.Lock()
			defer r.mu.Unlock()
			if r.reads == reads {
				r.send(stop, r.decoder.expire()...)
			}
		})
	}
}

// post delivers an event that did not come as bytes.
func (r *reader) post(ev input.Event, stop <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.send(stop, ev)
}

// end delivers what is held, such as half a paste, and closes the events.
func (r *reader) end(stop <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.ended {
		r.send(stop, r.decoder.expire()...)
		r.ended = true
		close(r.events)
	}
}

func (r *reader) send(stop <-chan struct{}, events ...input.Event) {
	if r.ended {
		return
	}
	for _, ev := range events {
		select {
		case r.events <- ev:
			continue // While there is room, nothing is dropped, even after stop.
		default:
		}
		select {
		case r.events <- ev:
		case <-stop:
			return
		}
	}
}
