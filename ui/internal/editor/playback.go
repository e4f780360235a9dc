package editor

import (
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

// A playback is input that comes from a list, and not from the user.
type playback struct {
	playing bool
	rest    []input.Event
	edited  *view.Buffer // where it has started an undo step
}

// Play handles a list of input, up to its end or the first problem. Its edits are
// one undo step. If it must wait for something, it goes on at a later event.
func (k *Keyboard) Play(events []input.Event) {
	k.playback = playback{playing: true, rest: events}
	k.resume()
}

// Playing reports whether the present input comes from Play. The rest of it does
// not wait for a job, unless it is held.
func (k *Keyboard) Playing() bool { return k.playback.playing }

// StopPlaying drops the rest of that input.
func (k *Keyboard) StopPlaying() { k.playback.rest = nil }

func (k *Keyboard) resume() {
	e, p := k.editor, &k.playback
	for len(p.rest) > 0 && e.panes.Focused() != nil && !e.message.Problem {
		if k.holding() {
			return
		}
		next := p.rest[0]
		p.rest = p.rest[1:]
		k.Press(next)
		e.place()
	}
	*p = playback{}
}
