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
	taken   string // the keys dropped so far
	until   int64  // when the next key no longer counts, in milliseconds
}

// ExpectSurplus is for a key that has answered a question and closed it. Rest is the
// rest of the word that the key began, and answers are keys that may be repeated.
func (k *Keyboard) ExpectSurplus(rest, answers string) {
	if !k.playback.playing {
		k.surplus = surplus{rest: rest, answers: answers, until: k.editor.env.Millis() + surplusPause}
	}
}

// continuedBy reports whether a key, pressed at a time, types more of the answer.
func (s *surplus) continuedBy(key input.Key, now int64) bool {
	text, typed := key.Text()
	all := strings.ToLower(s.taken + text)
	return typed && now < s.until && (strings.HasPrefix(s.rest, all) || strings.Trim(all, s.answers) == "")
}

// surplusTakes reports whether an event was more of the last answer.
func (k *Keyboard) surplusTakes(event input.Event) bool {
	s, now := k.surplus, k.editor.env.Millis()
	k.surplus = surplus{}
	_, typed := event.Key.Text()
	switch {
	case now >= s.until:
		return false
	case s.continuedBy(event.Key, now):
		s.taken, s.until = s.taken+string(event.Key), now+surplusPause
		k.surplus = s
	case event.Key == "Enter" && (s.taken != "" || k.editor.overlay == nil):
		if s.answers != "" { // in Replace, Enter is an answer too
			k.ExpectSurplus("", s.answers)
		}
	case typed:
		for _, letter := range s.taken {
			k.Press(input.Event{Key: input.Key(letter)})
		}
		return false
	default:
		return false
	}
	if k.editor.message.Text == "" {
		host{k.editor}.Say("One key is enough to answer, so the other keys were ignored.")
	}
	return true
}
