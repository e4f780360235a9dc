package dialog

import (
	"hash/crc32"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/widget"
)

// The keys that go through a field's history. Up and Down do too, where they have no other use.
const (
	Older input.Key = "Alt+Up"
	Newer input.Key = "Alt+Down"
)

// A history is in every checkpoint, so it is kept small.
const (
	answersKept   = 50
	longestAnswer = 4 << 10
)

// A Field is a line to type in, in the bottom row, with a history.
type Field struct {
	*widget.Prompt

	host   editor.Host
	prompt int
	back   int    // how many answers it has gone back
	draft  string // what it held before that
}

// NewField returns a field that shares its history with all others of the same name.
func NewField(h editor.Host, name, label, text string) *Field {
	// A name may quote the user's text, so a checkpoint gets too little of it to tell.
	return &Field{Prompt: widget.NewPrompt(label, text), host: h, prompt: int(crc32.ChecksumIEEE([]byte(name)) & 0xffff)}
}

// Handle applies a key or a paste.
func (f *Field) Handle(event input.Event) widget.Outcome {
	switch event.Key {
	case Older, "Up":
		f.recall(1)
	case Newer, "Down":
		f.recall(-1)
	default:
		return f.Prompt.Handle(event)
	}
	return widget.Changed
}

func (f *Field) recall(by int) {
	if f.back == 0 {
		f.draft = f.Text()
	}
	texts := []string{f.draft}
	for _, a := range slices.Backward(f.host.Env().Answers) {
		if a.Prompt == f.prompt && a.Text() != f.draft {
			texts = append(texts, a.Text())
		}
	}
	if to := f.back + by; 0 <= to && to < len(texts) {
		f.back = to
		f.SetText(texts[to])
	}
}

// Remember makes the text the newest of the field's history.
func (f *Field) Remember(intent editor.Intent) {
	text, answer := f.Text(), editor.Answer{Prompt: f.prompt}
	if text == "" || len(text) > longestAnswer || !utf8.ValidString(text) { // JSON would not keep the last
		return
	}
	switch {
	case intent == editor.ForPath:
		answer.Path = text
	case intent == editor.ForList && !strings.ContainsFunc(text, unicode.IsLetter): // words may have been pasted from the text
		answer.Plain = text
	default:
		answer.Words = text
	}
	all, kept := []editor.Answer{answer}, 1
	for _, a := range slices.Backward(f.host.Env().Answers) {
		if a.Prompt != f.prompt {
			all = append(all, a)
		} else if a != answer && kept < answersKept {
			all, kept = append(all, a), kept+1
		}
	}
	slices.Reverse(all)
	f.host.Env().Answers, f.back = all, 0
}

// KeysFor returns the keys that a gesture stands for, on a field that ends at a column.
// It reports false for a gesture in another row.
func (f *Field) KeysFor(end int, m input.Mouse) (keys []input.Key, inside bool) {
	row := f.host.Env().Screen.BottomRow()
	row.W = end
	if m.Y != row.Y {
		return nil, false
	}
	if m.Clicks() {
		return f.KeysTo(row, min(m.X, end-1)), true
	}
	return wheelKeys(m), true
}

func wheelKeys(m input.Mouse) []input.Key {
	return map[input.Action][]input.Key{input.WheelUp: {Older}, input.WheelDown: {Newer}}[m.Action]
}

// Press presses the keys that a gesture stands for, so that a macro records them.
func Press(h editor.Host, keys ...input.Key) {
	for _, key := range keys {
		h.Keyboard().Press(input.Event{Key: key})
	}
}
