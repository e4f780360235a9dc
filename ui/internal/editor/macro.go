package editor

import "quire/ui/internal/input"

const longestMacro = 10_000

// A macro is the keys and pastes between two presses of its command.
type macro struct {
	steps              []MacroStep
	recording, playing bool
	next               int     // the step to play
	settled            int     // how many steps there were when no overlay was last open
	edited             *buffer // where this playing has started an undo step
}

// A MacroStep is a key that types nothing, or text that was typed or pasted.
type MacroStep struct {
	Key    input.Key `json:",omitempty" scrub:"keep"`
	Text   []byte    `json:",omitempty" scrub:"words"`
	Pasted bool      `json:",omitempty"`
}

func (m *macro) note(event input.Event, overlaid bool) {
	if !m.recording || event.Mouse != nil || len(m.steps) == longestMacro {
		return
	}
	if !overlaid {
		m.settled = len(m.steps)
	}
	step := MacroStep{Key: event.Key}
	if text, typed := event.Key.Text(); typed {
		step = MacroStep{Text: []byte(text)}
	} else if event.Paste != nil {
		step = MacroStep{Text: event.Paste, Pasted: true}
	}
	m.steps = append(m.steps, step)
}

func (e *Editor) recordMacro() {
	switch m := &e.macro; {
	case m.playing:
	case m.recording: // the keys that led here are no part of it
		m.recording, m.steps = false, m.steps[:m.settled]
		e.say("Recorded %s. %s plays them.", count(len(m.steps), "key"), e.keyOf("play-macro"))
	default:
		*m = macro{recording: true}
		e.say("Recording. %s stops.", e.keyOf("record-macro"))
	}
}

// playMacro presses the keys again. Their edits are one undo step.
func (e *Editor) playMacro() {
	m := &e.macro
	if m.playing || m.recording || len(m.steps) == 0 {
		e.say("There is no macro to play. %s records one.", e.keyOf("record-macro"))
		return
	}
	m.playing, m.edited, m.next = true, nil, 0
	e.resumeMacro()
}

// resumeMacro plays on until the end, a problem or a hold. Closing a file ends
// it too, since its keys must not answer whether to save.
func (e *Editor) resumeMacro() {
	m := &e.macro
	for m.next < len(m.steps) && e.view != nil && !e.message.Problem {
		if e.holding() {
			return
		}
		step, before := m.steps[m.next], e.leaving
		m.next++
		e.input(step.event())
		e.settleViews()
		if e.leaving != before {
			break
		}
	}
	m.playing = false
}

func (s MacroStep) event() input.Event {
	switch {
	case s.Pasted:
		return input.Event{Paste: s.Text}
	case s.Key == "":
		return input.Event{Key: input.Key(s.Text)}
	}
	return input.Event{Key: s.Key}
}
