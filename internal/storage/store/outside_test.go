package store_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/document/filesync"
)

const (
	start   = "one\ntwo\nthree\n"
	changed = "one\ntwo\n3\nfour\n"
	merged  = "mine\ntwo\n3\nfour\n"
)

// cases are tests that start with a window open on the text start.
type cases map[string]func(m *machine, w *window)

func (c cases) run(t *testing.T) {
	for name, test := range c {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, start)
			test(m, m.open())
		})
	}
}

func TestChangeWhileOpen(t *testing.T) {
	cases{
		"clean, and undone": func(m *machine, w *window) {
			m.write(changed)
			w.look()
			w.want(changed, false)
			w.undo()
			w.want(start, true)
			w.save()
			m.wantFile(start)
		},
		"with unsaved edits, and undone": func(m *machine, w *window) {
			w.edit("one", "mine")
			m.write(changed)
			w.look()
			w.want(merged, true)
			w.wantSaid("merged with your edits")
			w.undo()
			w.want("mine\ntwo\nthree\n", true)
			w.undo()
			w.want(start, true)
		},
		"there and back, twice": func(m *machine, w *window) {
			w.edit("one", "mine")
			for range 2 {
				m.write(changed)
				w.look()
				w.want(merged, true)
				m.write(start)
				w.look()
				w.want("mine\ntwo\nthree\n", true)
			}
		},
		"to a word that was deleted and brought back": func(m *machine, w *window) {
			w.edit("three", "")
			w.undo()
			w.edit("one", "mine")
			m.write(changed)
			w.look()
			w.want(merged, true)
		},
		"a hunk that the text already has": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.edit("three", "3")
			m.write("mine\ntwo\nthree\n")
			w.look()
			w.want("mine\ntwo\n3\n", true)
		},
		"a hunk that the text had, changed again": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.edit("three", "3")
			m.write("mine\ntwo\nthree\n")
			w.look()
			m.write("theirs\ntwo\nthree\n")
			w.look()
			w.want("theirs\ntwo\n3\n", true)
		},
		"a line that the text has, and has typed on from": func(m *machine, w *window) {
			w.edit("three\n", "three\nfour\nfive\n")
			m.write(start + "four\n")
			w.look()
			w.want(start+"four\nfive\n", true)
		},
		"between writing a save and renaming it": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.Save("")
			_, save := w.keeper.Start(w.Take()[0])
			save.Run(t.Context(), nil)
			m.write(changed)
			w.Handle(save.Finish())
			m.wantFile(changed)
			w.settle()
			w.want(merged, false)
			m.wantFile(merged)
		},
	}.run(t)
}

func TestChangeOfForm(t *testing.T) {
	const wide = "\xff\xfeo\x00n\x00e\x00\n\x00t\x00w\x00o\x00\n\x00"
	cases{
		"touched": func(m *machine, w *window) {
			w.edit("one", "mine")
			m.write(start)
			w.look()
			w.save()
			if m.wantFile("mine\ntwo\nthree\n"); w.said != "" {
				m.t.Fatalf("told %q", w.said)
			}
		},
		"encoding": func(m *machine, w *window) {
			w.edit("one", "1")
			m.write(wide)
			w.look()
			w.autosave() // it looks cut off, so it is given time
			w.want("1\ntwo\n", true)
			w.save()
			m.wantFile("\xff\xfe1\x00" + wide[8:])
			w.undo()
			w.save()
			m.wantFile("1\ntwo\nthree\n")
		},
		"line ends": func(m *machine, w *window) {
			w.edit("one", "mine")
			m.write(strings.ReplaceAll(start, "\n", "\r\n"))
			w.look()
			w.want("mine\r\ntwo\r\nthree\r\n", true)
		},
		"deleted": func(m *machine, w *window) {
			m.must(m.disk.Remove(m.path))
			w.look()
			w.want(start, true)
			w.wantSaid("deleted or renamed")
			w.save()
			m.wantFile(start)
		},
		"renamed, and another put in its place": func(m *machine, w *window) {
			w.edit("one", "mine")
			m.must(m.disk.Rename(m.path, m.path+"~"))
			w.look()
			w.want("mine\ntwo\nthree\n", true)
			m.write(changed)
			w.look()
			w.want(merged, true)
		},
	}.run(t)
}

func TestChangeWhileClosed(t *testing.T) {
	cases{
		"clean": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.save()
			w.close()
			m.write(changed)
			w = m.open()
			w.want(changed, false)
			w.undo()
			w.want("mine\ntwo\nthree\n", true)
		},
		"with unsaved edits": func(m *machine, w *window) {
			w.edit("one", "mine")
			m.write(changed)
			m.open().want(merged, true)
			m.open().want(merged, true)
		},
		"behind a checkpoint": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.checkpoint()
			w.close()
			m.write(changed)
			w = m.open()
			w.want(merged, true)
			w.undo()
			w.want("mine\ntwo\nthree\n", true)
		},
		"after discarding": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.Close(true)
			w.settle()
			m.write(changed)
			m.open().want(changed, false)
		},
		"deleted, with unsaved edits": func(m *machine, w *window) {
			w.edit("one", "mine")
			m.must(m.disk.Remove(m.path))
			m.open().want("mine\ntwo\nthree\n", true)
		},
	}.run(t)
}

func TestTwoWindowsImportAtOnce(t *testing.T) {
	atOnce := func(m *machine, a, b *window, want string) {
		m.write(changed)
		a.Handle(a.keeper.Look(false))
		b.Handle(b.keeper.Look(false))
		for _, w := range []*window{a, b, a, b} {
			w.look()
		}
		for _, w := range []*window{a, b, m.open()} {
			w.want(want, want != changed)
		}
	}
	cases{
		"clean": func(m *machine, w *window) { atOnce(m, w, m.open(), changed) },
		"with unsaved edits": func(m *machine, w *window) {
			w.edit("one", "mine")
			w.edit("three", "3")
			w.edit("3", "three")
			atOnce(m, w, m.open(), merged)
		},
		"one has typed what the other has not heard of": func(m *machine, w *window) {
			w.checkpoint()
			other := m.open()
			w.replace("one", "mine")
			atOnce(m, w, other, merged)
		},
	}.run(t)
}

func TestChangeToASharedFile(t *testing.T) {
	cases{
		"the same on two machines is one": func(m *machine, w *window) {
			peer := w.shareWith()
			for _, w := range []*window{w, peer} {
				w.m.write(changed)
				w.look()
				w.want(start, false)
				w.answer(filesync.SendOutside, filesync.Yes)
			}
			trade(w, peer)
			w.want(changed, false)
			peer.want(changed, false)
		},
		"refused": func(m *machine, w *window) {
			peer := w.shareWith()
			m.write(changed)
			w.look()
			w.answer(filesync.SendOutside, filesync.No)
			trade(w, peer)
			peer.want(start, false)
			m.wantFile(start)
		},
		"from a stale copy": func(m *machine, w *window) {
			peer := w.shareWith()
			peer.edit("one", "mine")
			trade(w, peer)
			w.save()
			m.write(changed)
			w.look()
			w.answer(filesync.SendStale, filesync.Yes)
			trade(w, peer)
			w.want(merged, true)
			peer.want(merged, true)
		},
		"back to an older version": func(m *machine, w *window) {
			peer := w.shareWith()
			peer.edit("one", "mine")
			trade(w, peer)
			w.save()
			m.write(start)
			w.look()
			w.answer(filesync.SendOlder, filesync.Yes)
			trade(w, peer)
			peer.want(start, false)
		},
	}.run(t)
}

// The model is two lists of lines, the file's and the text's. A line is changed
// only where the other side has no unmerged change, so a merge has one right answer.
func TestOutsideChangesAgainstAModel(t *testing.T) {
	const lines = 5
	rapid.Check(t, func(t *rapid.T) {
		file, words := make([]string, lines), 0
		word := func() string { words++; return fmt.Sprintf("w%dx", words) }
		render := func(list []string) (s string) {
			for i, w := range list {
				s += fmt.Sprintf("line%d %s end%d\n", i, w, i)
			}
			return s
		}
		for i := range file {
			file[i] = word()
		}
		text, m := slices.Clone(file), newMachine(t, render(file))
		windows := []*window{m.open(), m.open()}
		for range rapid.IntRange(1, 25).Draw(t, "steps") {
			at, i := rapid.IntRange(0, 1).Draw(t, "window"), rapid.IntRange(0, lines-1).Draw(t, "line")
			w := windows[at]
			outside := func() {
				if text[i] == file[i] {
					text[i] = word()
				}
				file[i] = text[i]
				m.write(render(file))
			}
			switch rapid.SampledFrom([]string{"edit", "edit back", "outside", "at once", "save", "closed", "killed", "deleted"}).Draw(t, "step") {
			case "edit":
				old := text[i]
				text[i] = word()
				w.edit(old, text[i])
			case "edit back":
				w.edit(text[i], file[i])
				text[i] = file[i]
			case "outside":
				outside()
			case "at once":
				outside()
				windows[0].Handle(windows[0].keeper.Look(false))
				windows[1].Handle(windows[1].keeper.Look(false))
			case "save":
				outside()
				w.save()
				copy(file, text)
			case "closed":
				w.checkpoint()
				w.close()
				fallthrough
			case "killed":
				outside()
				windows[at] = m.open()
			case "deleted":
				m.must(m.disk.Remove(m.path))
				w.look()
				outside()
			}
			for _, w := range slices.Concat(windows, windows) {
				w.look()
			}
			m.wantFile(render(file))
			for _, w := range windows {
				w.want(render(text), !slices.Equal(text, file))
			}
		}
	})
}
