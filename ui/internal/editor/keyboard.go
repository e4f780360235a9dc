package editor

import (
	"fmt"
	"slices"
	"time"

	"quire/internal/document/record"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// longestHold keeps a stuck disk or program from locking the keyboard.
const longestHold = 3 * time.Second

// ErrLongPaste refuses a paste that would take too much memory.
var ErrLongPaste = fmt.Errorf("nothing was pasted: the limit is %d MiB. Put the text in a file, and open that", input.MaxPasted>>20)

// The Keyboard takes keys, pastes and gestures to the overlay or to their commands,
// always in order.
type Keyboard struct {
	editor   *Editor
	hold     hold
	reread   time.Time     // until when input waits for a file that is being opened afresh
	held     []input.Event // input that came during the hold
	playback playback
	surplus  surplus
}

// A hold makes input wait for the answer that decides where it goes. Without
// one, what is typed straight after Ctrl+N would land in the file before.
type hold struct {
	opening int // a document's number
	job     *Running
	until   time.Time
}

// HoldFor makes input wait until a job has ended.
func (k *Keyboard) HoldFor(job *Running) { k.holdFor(0, job) }

func (k *Keyboard) holdFor(opening int, job *Running) {
	k.hold = hold{opening, job, k.editor.env.Now.Add(longestHold)}
}

func (k *Keyboard) opened(id int) {
	if k.hold.opening == id {
		k.hold = hold{}
	}
}

func (k *Keyboard) holding() bool {
	return k.rereading() || k.editor.env.Now.Before(k.hold.until) && (k.hold.opening != 0 || k.editor.jobs.Has(k.hold.job))
}

// rereading reports whether a text is about to be replaced, and with it whatever is typed now.
func (k *Keyboard) rereading() bool {
	return k.editor.env.Now.Before(k.reread) && slices.ContainsFunc(k.editor.buffers.all, func(b *view.Buffer) bool { return b.Doc.Journal().Restarting() })
}

// waiting reports whether input, or the rest of a playback, has been held up.
func (k *Keyboard) waiting() bool { return len(k.held) > 0 || k.playback.playing }

func (k *Keyboard) deadline() time.Time {
	if k.waiting() && k.rereading() {
		return k.reread
	}
	if k.waiting() {
		return k.hold.until
	}
	return time.Time{}
}

func (k *Keyboard) quiet() bool {
	return !k.waiting() && !k.holding() && k.editor.env.Millis() >= k.surplus.until
}

// receive queues an event's input, and handles the queue as far as nothing holds it up.
func (k *Keyboard) receive(event input.Event) {
	e := k.editor
	if e.panes.Focused() != nil && (event.Key != "" || event.Paste != nil || event.Mouse != nil) {
		k.held = append(k.held, event)
	}
	if k.playback.playing {
		k.resume()
		e.settle()
	}
	for len(k.held) > 0 && e.panes.Focused() != nil && !k.holding() {
		next := k.held[0]
		k.held = k.held[1:]
		k.Press(next)
		if len(k.held) > 0 {
			e.settle()
		}
	}
}

// Press handles input now, as if the user had just given it.
func (k *Keyboard) Press(event input.Event) {
	e := k.editor
	if k.surplusTakes(event) {
		return
	}
	for f := range e.active() {
		if f.Intercept != nil && f.Intercept(event) {
			return
		}
	}
	if m := event.Mouse; m == nil || m.Action == input.Press {
		e.message, e.panes.Focused().Following = record.Notice{}, 0
	}
	switch awaited := e.jobs.Awaited(); {
	case e.overlay != nil:
		k.toOverlay(event)
	case awaited != nil && awaited.Interrupted != "":
		k.interrupting(awaited, event)
	default:
		k.ToText(event)
	}
}

func (k *Keyboard) toOverlay(event input.Event) {
	e := k.editor
	switch c, field := e.commands.BoundTo(event.Key), e.overlay.Traits().Field; {
	case field && c != nil && c.InField:
		c.Run(e.panes.Focused())
	case field && event.Paste != nil:
		k.PasteInField(event.Paste)
	default:
		e.overlay.Handle(event)
	}
}

// PasteInField gives text to the overlay's field, unless that is too much for it.
func (k *Keyboard) PasteInField(text []byte) {
	if len(text) > widget.MaxText {
		host{k.editor}.Fail(fmt.Errorf("nothing was pasted: this field holds at most %d KiB", widget.MaxText>>10))
	} else if len(text) > 0 {
		k.editor.overlay.Handle(input.Event{Paste: text})
	}
}

// ToText handles input as if no overlay were open.
func (k *Keyboard) ToText(event input.Event) {
	e, v := k.editor, k.editor.panes.Focused()
	if c := e.commands.BoundTo(event.Key); c != nil {
		c.RunIn(v)
		return
	}
	for f := range e.active() {
		if f.Input != nil && f.Input(v, event) {
			return
		}
	}
}

// interrupting is ToText, and stops a job if the input moves or edits in the job's view.
func (k *Keyboard) interrupting(job *Running, event input.Event) {
	e, v := k.editor, job.View
	selections, edits := slices.Clone(v.Selections), v.Edits()
	k.ToText(event)
	if e.jobs.Awaited() != job || edits == v.Edits() && slices.Equal(selections, v.Selections) {
		return
	}
	e.jobs.Stop(job)
	if e.message.Text == "" {
		e.message = record.Notice{Text: job.Interrupted}
	}
}
