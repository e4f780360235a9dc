package sim

import (
	"testing"
	"time"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
)

// apart plays one round for two people, of whom the first is cut off without knowing it. The oracle judges it.
func apart(t *testing.T, script func(w *wordWorld, rows []*row, a, b *stint)) {
	t.Parallel()
	_, err := run(1, nil, func(world *world) {
		w := &wordWorld{world: world, judged: map[remark.ID]bool{}}
		rows := w.begin(1)[0]
		w.comeToRest()
		w.before = w.people[0].window().doc().Text().String()
		a, b := &stint{person: w.people[0], cutOff: true}, &stint{person: w.people[1]}
		script(w, rows, a, b)
		w.comeToRest()
		w.judge(rows)
	})
	if err != nil {
		t.Fatal(err)
	}
}

// does has a person do something to a word at once, and waits until that is stored.
func (s *stint) does(w *wordWorld, v verb, r *row, word int) {
	if s.cutOff && !s.partitioned {
		s.partitioned = true
		for _, p := range s.window().pipes() {
			p.noUp, p.noDown = true, true
		}
	}
	r.focus = word
	d := w.newDeed(s.person, r, v)
	d.word, d.apart, d.toEnd, r.deeds = word, s.cutOff, s.cutOff, append(r.deeds, d)
	byKeys(s.window(), d)
	w.until("it is stored", s.done)
}

func TestAcceptingOfflineMeetsTheSuggestersEdit(t *testing.T) {
	apart(t, func(w *wordWorld, rows []*row, a, b *stint) {
		byKeys(b.window(), &deed{verb: suggest, by: b.person, row: rows[0], wrote: rows[0].agreed})
		w.waitUntilSaved()
		a.does(w, accept, rows[0], 0)
		b.does(w, extend, rows[0], 0)
	})
}

func TestTypingBeforeACrashIsWorkApart(t *testing.T) {
	apart(t, func(w *wordWorld, rows []*row, a, b *stint) {
		a.does(w, replace, rows[0], 1)
		b.does(w, replace, rows[0], 1)
		a.kill()
	})
}

func TestBothSidesNameACollisionAlikeFromDifferentVersions(t *testing.T) {
	apart(t, func(w *wordWorld, rows []*row, a, b *stint) {
		byKeys(b.window(), &deed{verb: suggest, by: b.person, row: rows[1], wrote: rows[1].agreed})
		w.waitUntilSaved()
		a.window().pipe.noUp = true // so it has the cut, and the other lacks its word
		a.partitioned = true
		a.does(w, extend, rows[1], 0)
		b.does(w, cutLine, rows[0], 0)
		w.pass(time.Second)
		a.window().pipe.noDown = true
		b.does(w, accept, rows[1], 0)
		for _, v := range w.allWindows() { // or the first to find it would tell the other
			v.review.pipe.noUp = true
		}
		a.window().pipe.reset()
	})
}

func TestAWordThatTheFileDropsIsStillItsWriters(t *testing.T) {
	apart(t, func(w *wordWorld, rows []*row, a, b *stint) {
		a.closeWindow()
		b.does(w, replace, rows[0], 1)
		d := &deed{verb: drop, by: a.person, apart: true, row: rows[0], word: 1}
		rows[0].deeds = append(rows[0].deeds, d)
		byProgram(a.person, []*deed{d})
		w.comeToRest()
		if open := b.window().doc().Review().Where((*threads.Thread).IsOpen); len(open) != 1 || !open[0].Opener.Involves(b.author()) {
			w.fail("the threads are %s", encoded(b.window().doc().Review().Records()))
		}
	})
}

func TestCuttingOneLineTwiceBesideAnEditIsNoCollision(t *testing.T) {
	apart(t, func(w *wordWorld, rows []*row, a, b *stint) {
		a.does(w, cutLine, rows[0], 0)
		a.does(w, replace, rows[1], 0)
		b.does(w, cutLine, rows[0], 0)
	})
}

func TestMovingOneLineToTwoPlacesIsOneCollision(t *testing.T) {
	apart(t, func(w *wordWorld, rows []*row, a, b *stint) {
		a.does(w, moveLine, rows[0], 0)
		b.does(w, moveLine, rows[0], 0)
		w.comeToRest()
		if open := b.window().doc().Review().Where((*threads.Thread).IsOpen); len(open) != 1 {
			w.fail("%d threads are open", len(open))
		}
	})
}
