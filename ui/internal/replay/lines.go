package replay

import (
	"bytes"
	"encoding/json"
)

// A storedLine is a Line as it is written. A key brings several events, which come
// close together and mostly leave the hash as it was. So an event with Elapsed set
// has no time of its own, and if it has no hash, it has that of the event before.
type storedLine struct {
	Line
	Elapsed *int64   `json:"dt,omitempty"`    // milliseconds since the event before
	Texts   []string `json:"texts,omitempty"` // the sums of those that a segment has set aside
}

// A previousEvent is the last event since a start or a checkpoint.
type previousEvent struct {
	known bool
	time  int64
	hash  uint32
}

func (p *previousEvent) note(line Line) {
	switch {
	case line.Event != nil:
		*p = previousEvent{true, line.Event.Time, line.Hash}
	case line.Start != nil, line.Checkpoint != nil: // so a bundle can be cut there
		*p = previousEvent{}
	}
}

// A lineEncoder must be given every line, in order.
type lineEncoder struct {
	absolute bool // format 1 has no relative events
	last     previousEvent
}

func (e *lineEncoder) encode(line Line) storedLine {
	stored, last := storedLine{Line: line}, e.last
	e.last.note(line)
	if e.absolute || line.Event == nil || !last.known || line.Hash == 0 && last.hash != 0 {
		return stored
	}
	event := *line.Event
	event.Time = 0
	stored.Event, stored.Elapsed = &event, new(line.Event.Time-last.time)
	if line.Hash == last.hash {
		stored.Hash = 0
	}
	return stored
}

// A lineDecoder must be given every line, in order.
type lineDecoder struct {
	otherVersion bool
	upgraded     bool // a line has been brought to the present format
	last         previousEvent
}

// decode reports false for a damaged line. One that is to be passed over is empty.
func (d *lineDecoder) decode(text []byte) (stored storedLine, ok bool) {
	if len(bytes.TrimSpace(text)) == 0 {
		return stored, true
	}
	if json.Unmarshal(text, &stored) != nil || stored.empty() {
		// Another version may have other fields, or other types in them. What does fit
		// has been read.
		var fields map[string]json.RawMessage
		if !d.otherVersion || json.Unmarshal(text, &fields) != nil || len(fields) == 0 {
			return stored, false
		}
	}
	if c := stored.Checkpoint; c != nil && c.Features == nil {
		upgrade(c, text)
		d.upgraded = true
	}
	if stored.Event != nil && stored.Elapsed != nil {
		stored.Event.Time = d.last.time + *stored.Elapsed
		if stored.Hash == 0 {
			stored.Hash = d.last.hash
		}
	}
	d.last.note(stored.Line)
	return stored, true
}
