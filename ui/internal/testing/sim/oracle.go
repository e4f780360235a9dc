package sim

import (
	"maps"
	"slices"
	"strings"
	"time"

	"quire/internal/dev/intent"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/ui/internal/input"
)

// An oracle knows what everyone meant. This file has every excuse that it
// accepts: a crash before the journal had the keys, a choice that a user made,
// and a guess that Quire told of.
type oracle struct {
	*intent.Ledger
	typing       tokens // are being typed
	typed        tokens
	deleted      tokens
	deletedTwice tokens
	pinned       tokens // were written on two machines, and nobody edits their lines

	pulledBeside map[intent.Token][]intent.Token // those, by the lines that mark their place
	guesses      int                             // that users were told of
}

type tokens map[intent.Token]bool

func (s tokens) add(list ...intent.Token) {
	for _, t := range list {
		s[t] = true
	}
}

// where returns those that are in a text, or those that are not.
func (s tokens) where(text string, there bool) []intent.Token {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s)), func(t intent.Token) bool { return strings.Contains(text, string(t)) != there })
}

func (o *oracle) delete(list ...intent.Token) {
	o.deletedTwice.add(slices.DeleteFunc(slices.Clone(list), func(t intent.Token) bool { return !o.deleted[t] })...)
	o.Delete(list...)
	o.deleted.add(list...)
	o.Tangle(o.pulledBeside[list[0]]...)
}

// tangleMoved finds the tokens that a text and a file have in different orders.
func (o *oracle) tangleMoved(text, file string) {
	shared := slices.DeleteFunc(o.Find(text), func(t intent.Token) bool { return !strings.Contains(file, string(t)) })
	for i, t := range slices.DeleteFunc(o.Find(file), func(t intent.Token) bool { return !slices.Contains(shared, t) }) {
		if i < len(shared) && shared[i] != t {
			o.Tangle(t, shared[i])
		}
	}
}

// within returns the tokens that a text has, whole or half typed.
func (o *oracle) within(text string) tokens {
	found := tokens{}
	for word := range strings.FieldsSeq(text) {
		found.add(slices.DeleteFunc(o.Like(word), func(t intent.Token) bool { return !o.typed[t] && !strings.Contains(word, string(t)) })...)
	}
	return found
}

// tangle goes through the words of a text that are not one token each. Two that
// have run together were typed in text that was deleted meanwhile. Where the user
// was told of a collision, so were the parts of one.
func (o *oracle) tangle(text string, told bool) {
	for word := range strings.FieldsSeq(text) {
		like := o.Like(word)
		for _, t := range like {
			if word == string(t) || !told && len(o.Find(word)) == 0 {
				continue
			}
			o.Tangle(t)
			if told && (o.deleted[t] || o.typed[t] && !strings.Contains(text, string(t))) {
				o.Excuse(t)
			}
		}
	}
}

// observed is what one process and its user have seen and done.
type observed struct {
	file     []byte // as last read
	before   string // the text, before the last change to the file was merged
	message  record.Notice
	imports  int
	pressed  time.Duration
	quitting bool
	typing   intent.Token
	unsafe   []intent.Token // written or deleted, and not yet journalled
}

func (v *window) see(e document.Event) {
	if e.Disk != nil {
		v.observed.file = e.Disk.Data
	}
	if doc := v.doc(); doc != nil && e.Imported != nil {
		v.before, v.imports = doc.Text().String(), -1 // the same message may be said again
		v.oracle.tangle(v.before, false)
		// A stale copy whose writer made a peer's deletion again passes for a newer one.
		if slices.ContainsFunc(v.erasedInCopy, func(t intent.Token) bool { return v.oracle.deletedTwice[t] }) {
			v.excuseLacking(v.held)
		}
		v.erasedInCopy = nil
		v.oracle.tangleMoved(v.before, string(v.observed.file))
		v.oracle.tangleMoved(v.before, v.lastHeld)
		v.oracle.tangleMoved(v.before, v.lastImported)
		if !e.Imported.Refused {
			v.lastImported = string(v.observed.file)
		}
	}
	for _, late := range e.Late {
		if late.Now != nil {
			v.observed.file = late.Now.Data
		}
	}
}

// noteHeld notes what Quire has written to the file, whole or half typed.
func (p *person) noteHeld(e document.Event) {
	if p.oracle != nil && e.Save != nil && e.Save.Outcome == filesync.Done {
		p.lastHeld = string(p.file())
		p.note("%s saves %q", p.name, p.lastHeld)
		maps.Copy(p.held, p.oracle.within(p.lastHeld))
	}
}

func (v *window) loseUnsafe() {
	if v.oracle != nil {
		if doc := v.doc(); doc != nil && doc.File().Importing() {
			v.excuseLacking(v.held) // it ended between a merge and saying what that guessed
		}
		v.oracle.Excuse(v.unsafe...)
		delete(v.oracle.typing, v.typing)
		v.unsafe, v.typing = nil, ""
	}
}

func (v *window) readMessage() {
	doc := v.doc()
	if message, imports := v.editor.Host().Message(), len(doc.Participant().Steps().Imports()); message != v.message || imports != v.imports {
		v.message, v.imports = message, imports
		v.told(message.Text)
	}
	if doc.Journal().Durable() && v.typing == "" {
		v.unsafe = nil
	}
}

// told excuses what a notice owns up to.
func (v *window) told(notice string) { v.toldOf(v.doc(), notice) }

func (v *window) toldOf(doc *document.Document, notice string) {
	if v.oracle == nil || notice == "" {
		return
	}
	o, text := v.oracle, doc.Text().String()
	v.note("%s is told: %s", v.name, notice)
	for _, guess := range []struct {
		words  string
		excuse func()
	}{
		{"older copy", func() { o.Excuse(v.erased.where(text, true)...) }},
		{"replaced newer", func() {
			v.excuseLacking(v.held)
			o.Excuse(o.within(v.before).where(text, false)...)
		}},
		{"changed by both", func() {
			o.tangle(text, true)
			back := o.deleted.where(text, true) // a line stays that one side deleted and the other wrote in
			o.Excuse(back...)
			o.Tangle(back...)
		}},
		{"writing the shared text over it", v.excuseRefused},
	} {
		if strings.Contains(notice, guess.words) {
			o.guesses++
			v.counts["told: "+guess.words]++
			guess.excuse()
		}
	}
}

// excuseLacking lets the file win over some tokens, and over deletions.
func (v *window) excuseLacking(newer tokens) {
	file := string(v.observed.file)
	list := newer.where(file, false)
	for t := range v.oracle.within(file) {
		if v.oracle.deleted[t] {
			list = append(list, t)
		}
	}
	v.oracle.Excuse(list...)
	v.oracle.Tangle(list...) // another stale copy may bring them back, anywhere
	for _, t := range list {
		v.oracle.Tangle(v.oracle.pulledBeside[t]...)
	}
}

// excuseRefused lets the text win over what this machine's programs did.
func (v *window) excuseRefused() {
	text := v.doc().Text().String()
	v.oracle.Excuse(slices.Concat(v.wrote.where(text, false), v.erased.where(text, true))...)
}

// answerWithOracle answers a question, once the keys no longer pass for typing.
func (v *window) answerWithOracle(key input.Key) {
	if v.now < v.pressed+400*ms {
		return
	}
	switch older := strings.Contains(v.screen(), "older version"); {
	case v.doc().File().Question() == filesync.SaveBeside:
		key = "n" // the question says what a yes may cost
	case key == "n":
		v.oracle.guesses++
		v.excuseRefused()
	case key == "y" && older:
		v.oracle.guesses++
		v.excuseLacking(v.oracle.within(v.doc().Text().String()))
	}
	v.counts["answer"]++
	v.press(key)
	if v.doc() != nil && v.doc().File().Question() == filesync.NoQuestion {
		v.press("Esc") // or the rest of "yes" would be expected
	}
}

func (w *world) checkMeant(text string) {
	if err := w.oracle.Check(text); err != nil {
		w.fail("%v\nin %q", err, text)
	}
}
