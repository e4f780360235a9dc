package sim

import (
	"io"
	"slices"

	"quire/internal/review/threads"
	"quire/ui/internal/input"
)

// RunReview is Run for people who also comment and suggest. One of them may hold a comment link.
func RunReview(seed uint64, log io.Writer) (Result, error) {
	return run(seed, log, func(w *world) {
		w.reviewed, w.withCommenter = true, w.IntN(2) == 0
		w.begin(pick(w, "notes.txt", "notes.quire"), w.phrase(4+w.IntN(20)))
		w.play(slices.Concat(reviewActions(), actions()), faults())
	})
}

// reviewActions is the table of what people do to threads.
func reviewActions() []move {
	return []move{
		{"suggest", 12, inWindow(suggestSome)},
		{"suggesting, on or off", 2, pressing("Alt+U")},
		{"comment", 8, inWindow(func(v *window) {
			v.wander(pick(v.world, "", "Shift+"))
			say(v, "Alt+Q", "why?")
		})},
		{"reply", 5, onThread(func(v *window) { say(v, "Alt+Enter", "because") })},
		{"accept", 10, onThread(func(v *window) { v.press("Alt+=") })},
		{"resolve or reject", 5, onThread(func(v *window) { v.press("Alt+X") })},
		{"decide and undo", 5, onThread(func(v *window) { v.press(pick[input.Key](v.world, "Alt+=", "Alt+=", "Alt+X"), "Ctrl+Z") })},
		{"decide on all", 2, onThread(func(v *window) { v.command(pick(v.world, "Accept all suggestions", "Reject all suggestions")) })},
		{"withdraw", 2, onThread(func(v *window) {
			v.command("Withdraw my comment")
			confirm(v)
		})},
		{"reopen", 4, reopen},
		{"settle", 10, onThread(func(v *window) { v.press("Alt+0", pick[input.Key](v.world, "Alt+1", "Alt+2", "Alt+3")) })},
		{"undo in review", 5, pressing("Ctrl+Z")},
	}
}

// onThread makes a move of something done on an open thread. It counts only if a record comes of it.
func onThread(do func(*window)) func(*person) bool {
	return func(p *person) (posted bool) {
		inWindow(func(v *window) {
			if v.doc().Review().Open() == 0 {
				return
			}
			v.press(slices.Repeat([]input.Key{"Alt+;"}, 1+v.IntN(3))...)
			before := v.doc().Review().Changes()
			do(v)
			posted = v.doc() != nil && v.doc().Review().Changes() != before
		})(p)
		return posted
	}
}

// say answers the prompt that a key brings up, if it does.
func say(v *window, key input.Key, words string) {
	v.press(key)
	if prompting(v) {
		v.paste(words)
		v.press("Enter")
	}
}

// confirm takes the first of a list, if there is one.
func confirm(v *window) {
	if prompting(v) {
		v.press("Enter")
	}
}

func prompting(v *window) bool { return v.doc() != nil && v.editor.Host().Overlay() != nil }

func suggesting(v *window) bool { return v.editor.Host().View().Suggesting }

// suggestSome checks that nothing but the preview changes.
func suggestSome(v *window) {
	wasSuggesting := suggesting(v)
	if !wasSuggesting {
		v.press("Alt+U")
	}
	v.wander("")
	if v.IntN(2) == 0 {
		v.wander("Shift+")
	}
	if v.doc() == nil || !suggesting(v) {
		return
	}
	before := v.doc().Participant().Replica().Next()
	switch v.IntN(5) {
	case 0:
		v.press(pick[input.Key](v.world, "Backspace", "Delete", "Alt+Backspace", "Ctrl+X"))
	case 1:
		v.paste(v.phrase(1 + v.IntN(3)))
	case 2:
		if v.doc().Rich() {
			v.press("Ctrl+T", pick[input.Key](v.world, "b", "i", "1", "-"))
		}
	default:
		v.typeSome()
	}
	if v.doc().Participant().Replica().Next() != before {
		v.fail("%s changed the text while suggesting", v.name)
	}
	if !wasSuggesting {
		v.press("Alt+U")
	}
}

// reopen goes to a closed thread by way of the list.
func reopen(p *person) (reopened bool) {
	inWindow(func(v *window) {
		review := v.doc().Review()
		listed, open := review.Where((*threads.Thread).Listed), review.Open()
		if len(listed) == open {
			return
		}
		v.command("Threads")
		if prompting(v) {
			v.press(slices.Repeat([]input.Key{"Down"}, v.IntN(len(listed)))...)
			v.press("Enter")
		}
		v.command("Reopen this thread")
		reopened = review.Open() > open
	})(p)
	return reopened
}
