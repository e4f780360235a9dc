package store_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/piece"
)

const config = "name = quire\ntimeout = 30\nretries = 3\ncolr = red\nverbose = no\nlog = stderr\n"

// pairs are tests that start with a file shared between two machines.
type pairs map[string]func(w, peer *window)

func (p pairs) run(t *testing.T) {
	for name, test := range p {
		t.Run(name, func(t *testing.T) {
			w := newMachine(t, config).open()
			test(w, w.shareWith())
		})
	}
}

func with(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// level trades, and lets both files catch up.
func level(windows ...*window) {
	for range 2 {
		trade(windows...)
		for _, w := range windows {
			w.autosave()
		}
	}
}

// outside has another program write the file, and answers the question.
func (w *window) outside(text string, q filesync.Question, choice filesync.Choice) {
	w.m.t.Helper()
	w.m.write(text)
	w.look()
	w.answer(q, choice)
}

func wantAll(text string, windows ...*window) {
	windows[0].m.t.Helper()
	level(windows...)
	for _, w := range windows {
		w.want(text, false)
		w.m.wantFile(text)
	}
}

func TestStaleCopies(t *testing.T) {
	added := with(config, "colr", "peer = here\ncolr")
	pairs{
		"a value that a peer has just changed": func(w, peer *window) {
			peer.edit("30", "6000")
			level(w, peer)
			w.outside(with(config, "30", "60"), filesync.SendOutside, filesync.Yes)
			wantAll(with(config, "30", "60"), w, peer)
		},
		"from before a peer's line and a script's": func(w, peer *window) {
			peer.edit("colr", "peer = here\ncolr")
			level(w, peer)
			w.outside(added+"script = yes\n", filesync.SendOutside, filesync.Yes)
			w.outside(with(config, "quire", "mine"), filesync.SendStale, filesync.Yes)
			wantAll(with(added, "quire", "mine"), w, peer)
			w.wantSaid("older copy; the newer edits at line 4 are kept")
		},
		"taken as written": func(w, peer *window) {
			peer.edit("colr", "peer = here\ncolr")
			level(w, peer)
			w.outside(with(config, "quire", "mine"), filesync.SendStale, filesync.AsWritten)
			wantAll(with(config, "quire", "mine"), w, peer)
		},
		"older than every save that is kept": func(w, peer *window) {
			peer.edit("colr", "peer = here\ncolr")
			for i := range 520 {
				peer.edit("log", fmt.Sprint("k", i%10, "\nlog"))
				trade(w, peer)
				w.m.now = w.m.now.Add(time.Second)
				w.save()
			}
			want := with(w.Text().String(), "quire", "mine")
			w.outside(with(config, "quire", "mine"), filesync.SendStale, filesync.Yes)
			wantAll(want, w, peer)
		},
		"with a save behind a checkpoint": func(w, peer *window) {
			peer.edit("colr", "peer = here\ncolr")
			level(w, peer)
			w.checkpoint()
			level(w, peer)
			w.close()
			w = w.m.open()
			w.hear(session.Event{Kind: session.CaughtUp})
			w.outside(with(config, "quire", "mine"), filesync.SendStale, filesync.Yes)
			w.want(with(added, "quire", "mine"), true)
		},
		"back to an older version, past a script's write": func(w, peer *window) {
			w.outside(with(config, "red", "blue"), filesync.SendOutside, filesync.Yes)
			trade(w, peer)
			peer.edit("blue", "blueish")
			level(w, peer)
			w.outside(config, filesync.SendOlder, filesync.Yes)
			wantAll(config, w, peer)
		},
		"from before a peer's indent": func(w, peer *window) {
			peer.edit("verbose", "  verbose")
			level(w, peer)
			w.outside(with(config, "quire", "mine"), filesync.SendOutside, filesync.Yes)
			w.wantSaid("replaced newer edits at line 5")
		},
		"deleting the line after one that a peer has deleted": func(w, peer *window) {
			peer.edit("retries = 3\n", "")
			level(w, peer)
			w.outside(with(config, "colr = red\n", ""), filesync.SendStale, filesync.Yes)
			wantAll(with(config, "retries = 3\ncolr = red\n", ""), w, peer)
		},
		"my own last line, taken back": func(w, peer *window) {
			w.outside(config+"mine = 1\n", filesync.SendOutside, filesync.Yes)
			peer.edit("quire", "theirs")
			trade(w, peer)
			w.outside(config, filesync.SendReverted, filesync.Merge)
			wantAll(with(config, "quire", "theirs"), w, peer)
		},
	}.run(t)
}

func TestTwins(t *testing.T) {
	pulled := with(config, "colr", "pulled = yes\ncolr")
	undoBoth := func(w, peer *window) { w.undo(); peer.undo() }
	pairs{
		"one pull, beside an unsent edit": func(w, peer *window) {
			w.edit("quire", "mine")
			w.outside(pulled, filesync.SendOutside, filesync.Yes)
			peer.outside(pulled, filesync.SendOutside, filesync.Yes)
			wantAll(with(pulled, "quire", "mine"), w, peer)
		},
		"one pull, next to an unsent line": func(w, peer *window) {
			w.outside(with(config, "colr", "mine = 1\npulled = yes\ncolr"), filesync.SendOutside, filesync.Yes)
			peer.outside(pulled, filesync.SendOutside, filesync.Yes)
			wantAll(with(pulled, "pulled", "mine = 1\npulled"), w, peer)
		},
		"one pull, which the text has and has gone on from": func(w, peer *window) {
			peer.outside(pulled, filesync.SendOutside, filesync.Yes)
			peer.edit("yes", "twice")
			trade(w, peer)
			w.m.write(pulled)
			w.look()
			wantAll(with(pulled, "yes", "twice"), w, peer)
		},
		"one replacement": func(w, peer *window) {
			w.edit("colr", "colour")
			peer.edit("colr", "colour")
			wantAll(with(config, "colr", "colour"), w, peer)
		},
		"one replacement, undone and redone by each": func(w, peer *window) {
			for _, first := range []*window{w, peer} {
				w.edit("colr", "colour")
				peer.edit("colr", "colour")
				level(w, peer)
				first.undo()
				wantAll(config, w, peer)
				first.Participant().Steps().Redo(func(_ []piece.Edit, err error) { w.m.must(err) })
				first.settle()
				wantAll(with(config, "colr", "colour"), w, peer)
				w.edit("colour", "colr")
				level(w, peer)
			}
		},
		"one command, and a formatter that does the same": func(w, peer *window) {
			indented := with(config, "retries", "\tretries", "verbose", "\tverbose")
			at, next := strings.Index(config, "retries"), strings.Index(indented, "\tverbose")
			w.m.must(w.Edit([]piece.Edit{{From: at, To: at, Text: "\t"}, {From: next, To: next, Text: "\t"}}, false))
			w.settle()
			peer.outside(indented, filesync.SendOutside, filesync.Yes)
			wantAll(indented, w, peer)
		},
		"one line, moved by both": func(w, peer *window) {
			for _, each := range []*window{w, peer} {
				each.m.must(each.Edit([]piece.Edit{{To: 13}, {From: 13, To: 13, Text: config[:13]}}, false))
				each.settle()
			}
			wantAll(config[13:26]+config[:13]+config[26:], w, peer)
		},
		"one correction, typed": func(w, peer *window) {
			for _, each := range []*window{w, peer} {
				each.edit("colr", "col")
				at := strings.Index(config, "colr") + 3
				each.m.must(each.Edit([]piece.Edit{{From: at, To: at, Text: "our"}}, false))
				each.settle()
			}
			wantAll(with(config, "colr", "colour"), w, peer)
		},
		"two replacements that start alike": func(w, peer *window) {
			w.edit("red", "green")
			peer.edit("red", "greenish")
			level(w, peer)
			if text := w.Text().String(); strings.Count(text, "green") != 2 {
				w.m.t.Fatalf("the text is %q", text)
			}
		},
		"the same word, typed by both": func(w, peer *window) {
			for _, each := range []*window{w, peer} {
				each.m.must(each.Edit([]piece.Edit{{Text: "# "}}, false))
				each.settle()
			}
			wantAll("# # "+config, w, peer)
		},
		"one cut, undone by both at once": func(w, peer *window) {
			w.edit("retries = 3\n", "")
			peer.edit("retries = 3\n", "")
			trade(w, peer)
			undoBoth(w, peer)
			wantAll(config, w, peer)
		},
		"one cut, undone by both in turn": func(w, peer *window) {
			w.edit("retries = 3\n", "")
			peer.edit("retries = 3\n", "")
			trade(w, peer)
			w.undo()
			trade(w, peer)
			peer.undo()
			peer.want(config, false)
			wantAll(config, w, peer)
		},
		"overlapping cuts, undone by both": func(w, peer *window) {
			w.edit("timeout = 30\nretries = 3\n", "")
			peer.edit("retries = 3\ncolr = red\n", "")
			trade(w, peer)
			undoBoth(w, peer)
			level(w, peer)
			if text := w.Text().String(); len(text) != len(config) {
				w.m.t.Fatalf("the text is %q", text)
			}
		},
	}.run(t)
}

func TestRestoredStateFolder(t *testing.T) {
	for name, edit := range map[string][]string{"unchanged": nil, "with a new line": {"log", "new = line\nlog"}, "with a newer value changed": {"6000", "60"}, "after a line that has been replaced": {"Monday\n", "Monday\nmine\n"}} {
		t.Run(name, func(t *testing.T) {
			w := newMachine(t, config).open()
			peer := w.shareWith()
			backup := w.m.store.Backup()
			var log [][]byte
			for _, e := range [][2]string{{"30", "6000"}, {"colr", "first = added\ncolr"}, {"verbose = no\n", ""}, {"first", "1st"}, {"stderr\n", "stderr\nMonday\n"}} {
				peer.edit(e[0], e[1])
				log = append(log, peer.sent...)
				level(w, peer)
			}
			w.close()
			peer.edit("quire", "later")
			peer.edit("Monday\n", "Friday\n")
			for ; len(peer.sent) > 0; peer.hear(session.Event{Kind: session.Stored}) {
				sent := peer.sent[0]
				log, peer.sent = append(log, sent), peer.sent[1:]
				peer.hear(session.Event{Kind: session.Message, Payload: sent})
			}
			want := with(with(w.m.file(), edit...), "quire", "later", "Monday", "Friday")
			w.m.store.Restore(backup)
			w.m.write(with(w.m.file(), edit...))

			w = w.m.open()
			for _, payload := range log {
				w.hear(session.Event{Kind: session.Message, Payload: payload})
			}
			if w.hear(session.Event{Kind: session.CaughtUp}); edit != nil {
				w.answer(filesync.SendOutside, filesync.Yes)
			}
			wantAll(want, w, peer)
		})
	}
}

func TestSharedTextStopsAtItsLimit(t *testing.T) {
	w := newMachine(t, config).open()
	w.shareWith()
	if err := w.Edit([]piece.Edit{{Text: strings.Repeat("x", participant.MaxShared-len(config)+1)}}, false); err == nil || !strings.Contains(err.Error(), "32 MiB") {
		t.Errorf("the error is %v", err)
	}
	w.want(config, false)
}
