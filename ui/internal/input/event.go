// Package input names what a person does at a terminal: keys, pastes, the
// mouse and resizes. Its values are plain data that know no terminal, and each
// survives a round trip through JSON, so that a run can be recorded.
//
// Invariant: one key press has one spelling, whichever protocol carried it.
package input

// MaxPasted is the most bytes that a paste may have: all that one change can insert.
const MaxPasted = 128 << 20

// An Event is one thing that happened at the terminal. Exactly one field is set.
type Event struct {
	Key Key `json:"key,omitempty" scrub:"owner"`
	// Paste holds the pasted bytes exactly as they came. It is never empty,
	// and need not be UTF-8.
	Paste []byte `json:"paste,omitempty" scrub:"owner"`
	// LongPaste says that a paste has passed MaxPasted, and none of it will come.
	LongPaste bool   `json:"longPaste,omitempty"`
	Mouse     *Mouse `json:"mouse,omitempty"`
	Size      *Size  `json:"size,omitempty"`
}

// Size is the size of the terminal, in cells.
type Size struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

// Mouse is a report from the mouse. The top left cell is (0, 0).
type Mouse struct {
	X      int    `json:"x"`
	Y      int    `json:"y"`
	Action Action `json:"action" scrub:"keep"`
	Button Button `json:"button,omitempty" scrub:"keep"`
	Shift  bool   `json:"shift,omitempty"`
	Alt    bool   `json:"alt,omitempty"`
	Ctrl   bool   `json:"ctrl,omitempty"`
}

// Clicks reports whether the left button went down.
func (m Mouse) Clicks() bool { return m.Action == Press && m.Button == LeftButton }

// An Action is what the mouse did.
type Action string

// The actions of the mouse.
const (
	Press      Action = "press"
	Drag       Action = "drag"
	Release    Action = "release"
	WheelUp    Action = "wheel-up"
	WheelDown  Action = "wheel-down"
	WheelLeft  Action = "wheel-left"
	WheelRight Action = "wheel-right"
)

// A Button is the button that was pressed, dragged or released.
type Button string

// The buttons of the mouse. A turn of the wheel has NoButton.
const (
	NoButton     Button = ""
	LeftButton   Button = "left"
	MiddleButton Button = "middle"
	RightButton  Button = "right"
)
