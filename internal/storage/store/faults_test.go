package store_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/ptytest/race"
	"quire/internal/document/filesync"
)

// The stages of the text in a day's work: each is one edit on from the last.
func stages() []string {
	return []string{
		"one two three four\n",
		"first two three four\n",
		"first second three four\n",
		"first second 3 four\n",
		"first second 3 4\n",
	}
}

// A day is a run of edits and saves, on a machine whose calls can fail.
type day struct {
	*machine
	calls   int
	failed  string   // the first call that did
	typed   int      // the last stage reached
	durable int      // and the last that was said to be safe
	tried   []string // what the file may hold
}

func newDay(t tester, inPlace bool, fails func(call int) bool) *day {
	d := &day{machine: newMachine(t, stages()[0]), tried: stages()[:1]}
	if inPlace {
		d.disk.Link(d.path, d.path+".link")
	}
	fail := func(call string) error {
		if d.calls++; !fails(d.calls) {
			return nil
		}
		if d.failed == "" {
			d.failed = call
		}
		return errors.New("no space left on device")
	}
	d.store.Fail = fail
	d.disk.Fail = func(call, path string) error { return fail(call + " " + path) }
	return d
}

func (d *day) mend() { d.store.Fail, d.disk.Fail = nil, nil }

// work returns nil if the file would not open.
func (d *day) work() *window {
	w, err := d.tryOpen()
	if err != nil {
		return nil
	}
	for i, text := range stages()[1:] {
		w.edit(strings.Fields(stages()[i])[i], strings.Fields(text)[i])
		if d.typed = i + 1; w.Journal().Durable() {
			d.durable = d.typed
		}
		if i%2 == 0 {
			w.save()
			if d.tried = append(d.tried, text); !w.File().Dirty() {
				d.tried, d.durable = []string{text}, d.typed
			}
			w.look() // as the watcher would
		}
		if got := w.Text().String(); got != text {
			d.t.Fatalf("%s failed, and the text became %q, want %q", d.failed, got, text)
		}
	}
	return w
}

// recover opens the file as the next process would.
func (d *day) recover() {
	d.mend()
	w := d.open()
	if !slices.Contains(d.tried, d.file()) {
		_, path, _ := strings.Cut(w.said, "being saved is in ")
		path, _, _ = strings.Cut(path, "\n")
		if kept, _ := d.disk.ReadFile(path); !slices.Contains(d.tried, string(kept)) {
			d.t.Fatalf("%s failed: the file holds %q, and the safety copy %q; told %q", d.failed, d.file(), kept, w.said)
		}
	}
	text := w.Text().String()
	if !slices.Contains(stages()[d.durable:d.typed+1], text) {
		d.t.Fatalf("%s failed: recovered %q, want at least %q; told %q", d.failed, text, stages()[d.durable], w.said)
	}
	w.saveOver()
	d.wantFile(text)
	d.open().want(text, false)
}

// saveOver saves, and agrees to write over what a broken save left.
func (w *window) saveOver() {
	w.save()
	w.Answer(filesync.Yes)
	w.settle()
}

// eachCall runs a test for each call of a day's work, with both kinds of save.
func eachCall(t *testing.T, test func(t *testing.T, inPlace bool, call int)) {
	for _, inPlace := range []bool{false, true} {
		sound := newDay(t, inPlace, func(int) bool { return false })
		sound.work().want(stages()[4], true)
		for call := 1; call <= sound.calls+1; call++ {
			t.Run(fmt.Sprintf("inPlace=%v/%d", inPlace, call), func(t *testing.T) { test(t, inPlace, call) })
		}
	}
}

func TestEachCallFails(t *testing.T) {
	eachCall(t, func(t *testing.T, inPlace bool, call int) {
		once := func(n int) bool { return n == call }
		killed := newDay(t, inPlace, once)
		killed.work()
		killed.recover()

		d := newDay(t, inPlace, once)
		if w := d.work(); w != nil {
			d.mend()
			w.saveOver()
			w.want(stages()[4], false)
			d.wantFile(stages()[4])
			d.open().want(stages()[4], false)
		}
	})
}

func TestCrashAtEachCall(t *testing.T) {
	eachCall(t, func(t *testing.T, inPlace bool, call int) {
		for seed := range uint64(race.Size(8, 1)) {
			d := newDay(t, inPlace, func(n int) bool { return n >= call })
			d.work()
			d.disk.Crash(rand.New(rand.NewPCG(seed, uint64(call))))
			d.recover()
		}
	})
}

func TestCrashAtEachCallOfAMerge(t *testing.T) {
	for call, reached := 1, true; reached; call++ {
		calls, m := 0, newMachine(t, start)
		w := m.open()
		w.edit("one", "mine")
		m.write("one\ntwo\nthree\nfour\n")
		m.store.Fail = func(string) error {
			if calls++; calls >= call {
				return errors.New("input/output error")
			}
			return nil
		}
		w.look()
		reached, m.store.Fail = calls >= call, nil
		m.open().want("mine\ntwo\nthree\nfour\n", true)
	}
}
