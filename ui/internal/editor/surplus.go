package editor

import (
	"strings"

	"quire/ui/internal/input"
)

// surplusPause is how soon, in milliseconds, a key must follow an answer to be
// taken for more of it.
const surplusPause = 1000

// A surplus is the keys that go on with an answer after its question has gone:
// the "es" and Enter of "yes", or one y too many in Replace. They are dropped,
// unless they turn out to start another word.
type surplus struct {
	rest    string // of the word that the answer began
	answers string // letters that may come any number of times
	taken   string
	until   int64
}

// expectSurplus is called when a key has answered a question and closed it.
func (e *Editor) expectSurplus(rest, answers string) {
	if !e.macro.playing {
		e.surplus = surplus{rest: rest, answers: answers, until: e.now.UnixMilli() + surplusPause}
	}
}

// continuedBy reports whether a key, pressed at a time, types more of the answer.
func (s *surplus) continuedBy(key input.Key, now int64) bool {
	text, typed := key.Text()
	all := strings.ToLower(s.taken + text)
	return typed && now < s.until && (strings.HasPrefix(s.rest, all) || strings.Trim(all, s.answers) == "")
}

// surplusTakes reports whether an event was more of the last answer.
func (e *Editor) surplusTakes(event input.Event) bool {
	s, now := e.surplus, e.now.UnixMilli()
	e.surplus = surplus{}
	_, typed := event.Key.Text()
	switch {
	case now >= s.until:
		return false
	case s.continuedBy(event.Key, now):
		s.taken, s.until = s.taken+string(event.Key), now+surplusPause
		e.surplus = s
	case event.Key == "Enter" && (s.taken != "" || e.overlay == nil):
		if s.answers != "" { // Enter is one of them
			e.expectSurplus("", s.answers)
		}
	case typed:
		for _, letter := range s.taken {
			e.input(input.Event{Key: input.Key(letter)})
		}
		return false
	default:
		return false
	}
	if e.message.Text == "" {
		e.say("One key was enough to answer, so the rest was not typed.")
	}
	return true
}
