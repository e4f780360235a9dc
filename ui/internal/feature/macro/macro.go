// Package macro records keys and plays them again. Its state is the keys and pastes
// between two presses of its command.
package macro

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

const longest = 10_000

type macro struct {
	editor.Host
	steps     []Step
	recording bool
	settled   int  // how many steps there were when no overlay was last open
	dropped   int  // how many keys came when it was full
	cut       bool // some of those were not on the way to stopping
}

// A Step is a key that types nothing, or text that was typed or pasted.
type Step struct {
	Key    input.Key `json:",omitempty" scrub:"keep"`
	Text   []byte    `json:",omitempty" scrub:"words"`
	Pasted bool      `json:",omitempty"`
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	m := &macro{Host: h}
	return editor.Feature{
		Name: "macro",
		Commands: editor.Editing.Of([]editor.Command{
			{Name: "record-macro", Title: "Record a macro, or stop", Keys: editor.Keys{"Alt+M", "F4"}, Run: m.record},
			{Name: "play-macro", Title: "Play the macro", Keys: editor.Keys{"Alt+E", "F5"}, MayQuit: true, Run: m.play},
		}...),
		Intercept: m.note,
		Status:    m.status,
		State:     editor.Keep(func() []Step { return m.steps }, func(steps []Step) { m.steps = steps }),
		Busy:      func() bool { return m.recording },
	}
}

// note only looks on.
func (m *macro) note(event input.Event) bool {
	if !m.recording || event.Mouse != nil {
		return false
	}
	if m.Overlay() == nil {
		m.cut = m.dropped > 0
		if !m.cut {
			m.settled = len(m.steps)
		}
	}
	if len(m.steps) == longest {
		m.dropped++
		return false
	}
	step := Step{Key: event.Key}
	if text, typed := event.Key.Text(); typed {
		step = Step{Text: []byte(text)}
	} else if event.Paste != nil {
		step = Step{Text: event.Paste, Pasted: true}
	}
	m.steps = append(m.steps, step)
	return false
}

func (m *macro) record(*view.View) {
	switch {
	case m.Keyboard().Playing():
	case m.recording: // the keys that led here are no part of it
		m.recording, m.steps = false, m.steps[:m.settled]
		recorded := phrase.Count(len(m.steps), "key")
		if m.cut {
			recorded = "only the first " + recorded + ", since a macro holds no more"
		}
		m.Say("Recorded %s. %s plays them.", recorded, m.Commands().KeyOf("play-macro"))
	default:
		*m = macro{Host: m.Host, recording: true}
		m.Say("Recording. %s stops.", m.Commands().KeyOf("record-macro"))
	}
}

func (m *macro) play(*view.View) {
	if m.Keyboard().Playing() || m.recording || len(m.steps) == 0 {
		m.Say("There is no macro to play. %s records one.", m.Commands().KeyOf("record-macro"))
		return
	}
	events := make([]input.Event, len(m.steps))
	for i, s := range m.steps {
		events[i] = s.event()
	}
	m.Keyboard().Play(events)
}

func (s Step) event() input.Event {
	switch {
	case s.Pasted:
		return input.Event{Paste: s.Text}
	case s.Key == "":
		return input.Event{Key: input.Key(s.Text)}
	}
	return input.Event{Key: s.Key}
}

func (m *macro) status(*view.View) []render.Field {
	if !m.recording {
		return nil
	}
	text := "recording"
	if len(m.steps) == longest {
		text = "macro is full"
	}
	return []render.Field{{Text: text, Slot: render.Mode, Rank: 1}}
}
