package editor

import (
	"quire/ui/internal/input"
	"quire/ui/internal/render"
)

// An Overlay has the keyboard until it shows another, or nil. It stays open at a key
// that it has no use for, or the keys after that would go into the text.
type Overlay interface {
	Handle(input.Event)
	Draw(*render.Frame)
	Traits() Traits
}

// Traits are what the editor needs to know about an overlay, as it is now.
type Traits struct {
	Field        bool // it has a line to type in, which takes pastes
	OwnBottomRow bool // the message and the hints are not drawn under it
	Secret       bool // it shows something that no recording may hold
	ListMatches  bool // it is a list, and what was typed matches some of it

	// Intent, if set, says what a key would be taken for at a time. A paste has no key.
	Intent func(key input.Key, at int64) Intent
	// KeysFor, if set, takes the mouse. A gesture stands for keys, so a macro
	// records it too.
	KeysFor func(input.Mouse) []input.Key
}

// WheelKeys is a KeysFor that scrolls, and takes no clicks.
func WheelKeys(m input.Mouse) []input.Key {
	return map[input.Action][]input.Key{input.WheelUp: {"Up"}, input.WheelDown: {"Down"}}[m.Action]
}

// An Intent is what the editor takes a typed character or a paste for. It tells
// quire bug which typing is private.
type Intent int

// The intents. Whatever is not known to be another is ForText, which is private.
const (
	ForText    Intent = iota
	ForPath           // part of a file's name
	ForStyle          // part of a style's name
	ForList           // narrows a list of the program's own words, or is a line's number
	ForCommand        // answers a question, or chooses from a menu
)

// Always is the [Traits.Intent] of an overlay that takes all input for one thing.
func (i Intent) Always(input.Key, int64) Intent { return i }

// OfKeys is Always, but a paste is private.
func (i Intent) OfKeys(key input.Key, _ int64) Intent {
	if key == "" {
		return ForText
	}
	return i
}
