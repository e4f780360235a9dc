package store_test

import (
	"testing"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/storage/textfile"
	"quire/piece"
)

// pass lets some time go by, in steps as short as the document's own.
func (w *window) pass(d time.Duration) {
	for end := w.m.now.Add(d); w.m.now.Before(end); {
		w.m.now = w.m.now.Add(50 * time.Millisecond)
		w.Advance(w.m.now)
		w.settle()
	}
}

// agree lets time pass, and says yes to every outside change.
func (w *window) agree(d time.Duration) {
	for range 4 {
		if w.look(); w.File().Question().AboutChange() {
			w.answer(w.File().Question(), filesync.Yes)
		}
		w.pass(d / 4)
	}
}

func TestWriterThatHasNotFinished(t *testing.T) {
	const half = 30
	for name, blind := range map[string]bool{"with leases": false, "without": true} {
		t.Run(name, pairs{
			"half, a pause, and the rest": func(w, peer *window) {
				w.m.disk.Blind = blind
				writer := w.m.disk.Rewrite(w.m.path)
				writer.Add(config[:half])
				peer.edit("log", "xlog")
				trade(w, peer)
				w.agree(2 * time.Second)
				w.want(with(config, "log", "xlog"), true)
				writer.Add(config[half:] + "more\n")
				writer.Close()
				w.agree(time.Second)
				wantAll(with(config, "log", "xlog")+"more\n", w, peer)
			},
			"half, and the rest by another program": func(w, peer *window) {
				w.m.disk.Blind = blind
				w.m.write(config[:half])
				peer.edit("log", "xlog")
				trade(w, peer)
				w.agree(2 * time.Second)
				w.m.write(config + "more\n")
				w.agree(time.Second)
				wantAll(with(config, "log", "xlog")+"more\n", w, peer)
			},
			"appending": func(w, peer *window) {
				w.m.disk.Blind = blind
				writer, want := w.m.disk.Append(w.m.path), with(config, "name", "xxxname")
				for _, part := range []string{"one\n", "two\n", "three\n"} {
					writer.Add(part)
					want += part
					peer.edit("name", "xname")
					w.agree(time.Second)
					trade(w, peer)
					w.agree(time.Second)
				}
				writer.Close()
				w.agree(8 * time.Second)
				wantAll(want, w, peer)
			},
		}.run)
	}
}

func TestSavingBesideAWriter(t *testing.T) {
	const mine = "mine\ntwo\nthree\n"
	// inTheLastMoment has a program open the file after the save's last check.
	inTheLastMoment := func(m *machine, w *window) (writer *textfile.MemoryWriter) {
		w.edit("one", "mine")
		m.disk.Fail = func(call, _ string) error {
			if call == "Exchange" {
				writer, m.disk.Fail = m.disk.Append(m.path), nil
			}
			return nil
		}
		w.save()
		return writer
	}
	cases{
		"a line lands in the replaced file": func(m *machine, w *window) {
			writer := inTheLastMoment(m, w)
			writer.Add("late\nand la")
			w.pass(time.Second)
			m.wantFile(mine + "late\n")
			writer.Add("ter\n")
			writer.Close()
			w.pass(time.Second)
			w.want(mine+"late\nand later\n", false)
			m.wantFile(mine + "late\nand later\n")
		},
		"the save waits for one that is at work": func(m *machine, w *window) {
			writer := m.disk.Append(m.path)
			writer.Add("four\nfi")
			w.edit("one", "mine")
			w.save()
			w.pass(5 * time.Second)
			w.want(mine+"four\n", true)
			m.wantFile(start + "four\nfi")
			writer.Add("ve\n")
			writer.Close()
			w.pass(time.Second)
			m.wantFile(mine + "four\nfive\n")
		},
		"a second save goes beside it": func(m *machine, w *window) {
			writer := m.disk.Append(m.path)
			writer.Add("four\n")
			w.look()
			w.edit("one", "mine")
			w.save()
			w.wantSaid("being written by another program")
			w.save()
			writer.Add("five\nsi")
			m.wantFile(mine + "four\nfive\nsi")
			w.look()
			w.save()
			w.save()
			w.answer(filesync.SaveBeside, filesync.Yes)
			m.wantFile(mine + "four\nfive\n")
		},
		"one that only lends the file gets it in place": func(m *machine, w *window) {
			writer := m.disk.Append(m.path)
			w.edit("one", "mine")
			w.save()
			w.pass(time.Second)
			writer.Add("four\n")
			m.wantFile(mine + "four\n")
		},
	}.run(t)
}

func TestNextMessageStartsAfresh(t *testing.T) {
	const template = "\n# Please enter the message.\n"
	for name, saved := range map[string]bool{"left unsaved": false, "saved": true} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, "")
			m.path = "/home/.git/COMMIT_EDITMSG"
			m.write(template)
			w := m.open()
			if w.edit("", "Old words"); saved {
				w.save()
			}
			m.open().want("Old words"+template, !saved) // the same message, after a crash
			m.write(template)
			w = m.open()
			w.Participant().Steps().Undo(func([]piece.Edit, error) {})
			w.settle()
			w.want(template, false)
			m.must(w.BringBack())
			w.want("Old words"+template, true)
		})
	}
}
