package sim

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"quire/internal/dev/intent"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/undo"
)

const checkpointed = "checkpoint of a recording"

// RunWithTokens is Run for people and programs who write unique tokens. In the
// end the text must hold what they meant.
func RunWithTokens(seed uint64, log io.Writer) (Result, error) {
	return run(seed, log, func(w *world) {
		w.reviewLater = w.IntN(8) == 0
		w.beginWithTokens()
		for _, p := range w.people {
			if len(p.windows) > 0 && w.IntN(3) == 0 {
				p.window().quit()
			}
		}
		w.play(tokenActions(), tokenFaults())
	})
}

func (w *world) beginWithTokens() {
	w.oracle = &oracle{Ledger: intent.NewLedger(), typing: tokens{}, typed: tokens{}, deleted: tokens{}, deletedTwice: tokens{}, pinned: tokens{}, pulledBeside: map[intent.Token][]intent.Token{}}
	var text strings.Builder
	for range 3 + w.IntN(10) {
		first := w.oracle.Line()
		text.WriteString(string(first) + " " + string(w.oracle.Word(first)) + "\n")
	}
	w.begin("notes.txt", text.String())
	w.pass(2 * time.Second) // for the files of those who have joined
}

// tokenActions is the table of what people and programs do with tokens.
func tokenActions() []move {
	return []move{
		{"type a word", 6, inLine((*window).typeWord)},
		{"type a line", 4, inLine((*window).typeLine)},
		{"type over a word", 2, inLine((*window).typeOver)},
		{"cut a line", 2, inLine((*window).cutLine)},
		{"cut a line and undo", 1, inLine((*window).cutAndUndo)},
		{"save", 1, idle(func(v *window) bool { v.press("Ctrl+S"); return true })},
		{"quit", 2, idle((*window).quit)},
		{"second window", 1, func(p *person) bool { return len(p.windows) == 1 && p.open() != nil }},
		{"sync", 4, func(p *person) bool { return p.startSync(false) != nil }},
		{"sync --watch", 2, (*person).toggleWatch},
		{"script", 6, onFile((*person).script)},
		{"other editor", 5, onFile((*person).otherEditor)},
		{"slow writer", 2, onFile((*person).slowWriter)},
		{"appender", 2, onFile((*person).appender)},
		{"one pull everywhere", 2, onFile((*person).pull)},
		{"take turns", 1, func(p *person) bool {
			return p.IntN(8) == 0 && p.takeTurns(pick(p.world, p.people...), 4+p.IntN(24), addLine, addLine, replaceWord)
		}},
		{"change with nothing concurrent", 1, (*person).changeAlone},
	}
}

// tokenFaults is the table of what goes wrong meanwhile.
func tokenFaults() []move {
	shared := slices.DeleteFunc(faults(), func(m move) bool {
		return !slices.Contains([]string{"loss", "lost acknowledgement", "duplicates", "delay", "partition", "client crash", "slow store", "relay crash"}, m.name)
	})
	return append(shared,
		move{"power cut", 1, func(p *person) bool {
			if p.writing || p.full {
				return false
			}
			p.losePower()
			return true
		}},
		move{"state folder restored", 4, (*person).restoreState},
		move{"state folder full", 2, (*person).fillState},
		move{"state folder deleted", 1, (*person).deleteState},
	)
}

// idle makes a move of something done in a window where nobody is typing.
func idle(do func(*window) bool) func(*person) bool {
	return func(p *person) bool {
		v := p.window()
		if v != nil {
			v.handle(editor.Event{}) // so that the text is the one that the keys will meet
		}
		return v != nil && v.doc() != nil && v.typing == "" && !v.quitting && !v.answer("y", "y", "y", "y", "n", "Esc") && do(v)
	}
}

// inLine makes a move of something done at the start of a whole line.
func inLine(do func(*window, wholeLine) bool) func(*person) bool {
	return idle(func(v *window) bool {
		lines := v.wholeLines(v.doc().Text().String())
		if len(lines) == 0 {
			return false
		}
		l := pick(v.world, lines...)
		v.press("Ctrl+G")
		v.paste(strconv.Itoa(l.number) + ":1")
		v.press("Enter")
		return do(v, l)
	})
}

func (v *window) quit() bool {
	v.quitting = !v.full
	if v.quitting {
		v.press("Ctrl+Q")
	}
	return v.quitting
}

func (v *window) typeWord(l wholeLine) bool {
	v.press("End", input.Rune(' ', 0))
	return v.typeToken(v.oracle.Word(l.tokens[0]), 0)
}

func (v *window) typeLine(wholeLine) bool {
	t := v.oracle.Line()
	v.paste(string(t[:1]) + "\n") // at once, as a blank line would be anybody's
	v.press("Left")
	return v.typeToken(t, 1)
}

func (v *window) typeOver(l wholeLine) bool {
	last := l.tokens[len(l.tokens)-1]
	if len(l.tokens) == 1 {
		return false
	}
	v.press("End")
	v.press(slices.Repeat([]input.Key{"Shift+Left"}, len(last))...)
	v.oracle.delete(last)
	v.unsafe = append(v.unsafe, last)
	t := v.oracle.Word(l.tokens[0])
	v.paste(string(t[:4])) // two who stopped after the same letters would have made one replacement
	return v.typeToken(t, 4)
}

func (v *window) cutLine(l wholeLine) bool {
	v.oracle.delete(l.tokens...)
	v.press("Ctrl+K")
	v.unsafe = append(v.unsafe, l.tokens...)
	return true
}

// cutAndUndo brings back the line as this person saw it, whatever others have just done to it.
func (v *window) cutAndUndo(l wholeLine) bool {
	v.press("Ctrl+K", "Ctrl+Z")
	v.oracle.Excuse(l.tokens...)
	v.oracle.pinned.add(l.tokens[0])
	v.oracle.Tangle(slices.Concat(l.tokens, v.oracle.pulledBeside[l.tokens[0]])...)
	return true
}

// typeToken types in bursts, beside whatever else happens.
func (v *window) typeToken(t intent.Token, done int) bool {
	v.typing, v.unsafe = t, append(v.unsafe, t)
	v.oracle.typing.add(t)
	v.oracle.typed.add(t)
	v.note("%s types %s", v.name, t)
	rest, pace := string(t[done:]), pick(v.world, 20*ms, 600*ms, 1500*ms)
	var next func()
	next = func() {
		if v.ended {
			return
		}
		if !v.answer("y") {
			n := min(len(rest), 1+v.IntN(6))
			for _, r := range rest[:n] {
				v.press(input.Rune(r, 0))
			}
			rest = rest[n:]
		}
		if rest != "" {
			v.after(ms+v.upTo(pace), next)
			return
		}
		v.typing = ""
		delete(v.oracle.typing, t)
	}
	next()
	return true
}

// checkpoint takes the document's part of one, which must hold it and change nothing.
func (v *window) checkpoint() {
	doc := v.doc()
	if v.IntN(64) > 0 || !doc.Quiet() {
		return
	}
	state, err := doc.State()
	v.must(err)
	restored, err := document.Restore(state, v.clock())
	v.must(err)
	if restored.Text().String() != doc.Text().String() || restored.File().Dirty() != doc.File().Dirty() {
		v.fail("%s's checkpoint holds %q, not %q", v.name, restored.Text().String(), doc.Text().String())
	}
	v.counts[checkpointed]++
}

// busy reports whether anyone or anything is still writing.
func (p *person) busy() bool {
	return p.writing || slices.ContainsFunc(p.windows, func(v *window) bool { return v.typing != "" })
}

// takeTurns has two machines each edit the file and sync, again and again.
func (p *person) takeTurns(other *person, turns int, edits ...alteration) bool {
	pair := []*person{p, other}
	for turn := range turns {
		next := pair[turn%2]
		if !next.hasFile() {
			return false
		}
		next.write([]byte(next.alter(string(next.file()), pick(p.world, edits...))))
		if !next.syncNow() {
			return false
		}
	}
	return true
}

// waitUntilSaved waits until every machine's file holds the same text as every window.
func (w *world) waitUntilSaved() {
	w.until("all have come to rest", w.saved)
}

// changeAlone checks that, with nothing concurrent, the text becomes the file.
func (p *person) changeAlone() bool {
	p.waitUntilSaved()
	if !p.hasFile() {
		return false
	}
	guesses := p.oracle.guesses
	p.script(string(p.file()))
	want := string(p.file())
	p.waitUntilSaved()
	if string(p.file()) != want && p.oracle.guesses == guesses {
		p.fail("%s wrote %q, and it became %q", p.name, want, p.file())
	}
	return true
}

// upToDate reports whether the relay and the file have all that this machine's windows do.
func (p *person) upToDate() bool {
	return len(p.windows) > 0 && !p.full && !p.busy() && !slices.ContainsFunc(p.processes(), func(v *window) bool {
		doc := v.doc()
		return !doc.Settled() || p.reviewed && doc.Review().Unsent > 0 || !doc.Journal().Durable() || !p.promised.Covers(doc.Participant().Replica().Vector()) || !p.fileHolds(doc.Text()) || doc.File().Question() != filesync.NoQuestion
	})
}

// restoreState takes a backup of the state folder, or goes back to it and syncs.
func (p *person) restoreState() bool {
	if p.joined && p.backup == nil {
		p.backup, p.threadsBackup = new(p.journal.Backup()), p.threads.Rows()
		return false
	}
	if !p.upToDate() {
		return false
	}
	p.losePower()
	p.journal.Restore(*p.backup)
	p.threads.Restore(p.threadsBackup)
	p.safe, p.copied = undo.Vector{}, ""
	if p.IntN(2) == 0 {
		p.write([]byte(p.alter(string(p.file()), pick(p.world, addLine, addWord))))
	}
	p.until("the restored machine syncs", p.syncNow)
	return true
}

func (p *person) setFull(full bool) {
	p.full = full
	p.journal.SetFull(full)
}

// fillState fills the state folder under a lone window, until that has a journal again.
func (p *person) fillState() bool {
	if len(p.windows) != 1 || len(p.syncs) > 0 || p.full || p.windows[0].quitting {
		return false
	}
	p.setFull(true)
	v := p.windows[0]
	var mend func()
	mend = func() {
		p.journal.SetFull(false)
		if v.doc() == nil || v.doc().Journal().Durable() {
			p.full = false
			return
		}
		p.after(time.Second, mend)
	}
	p.after(p.upTo(10*time.Second), mend)
	return true
}

// deleteState deletes the state folder under an open window.
func (p *person) deleteState() bool {
	if !p.upToDate() || slices.ContainsFunc(p.windows, func(v *window) bool { return v.quitting }) {
		return false
	}
	p.journal.Wipe()
	p.threads.Restore(nil)
	p.threadsChanged()
	p.damaged, p.copied = true, ""
	for _, v := range p.processes() {
		v.watch(false)
	}
	p.pass(2 * time.Second)
	return true
}
