package files

import (
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

// lastSend is how long quitting waits for the relay to take the last edits.
const lastSend = 1500 * time.Millisecond

// leaving is a Close or a Quit under way. Nothing is closed until every buffer
// is saved or given up, so that Esc at any point leaves all as it was.
type leaving struct {
	buffers  []*view.Buffer
	saved    map[*view.Buffer]int // the count of its edits when a save was tried
	dropped  map[*view.Buffer]int // and when they were given up
	patience time.Time
	guesses  []string // notices about a merge, which nobody could read before the screen goes
}

func (f *files) leave(buffers ...*view.Buffer) {
	f.Keyboard().StopPlaying() // a macro's keys must not answer whether to save
	f.leaving = &leaving{
		buffers: slices.Clone(buffers), saved: map[*view.Buffer]int{}, dropped: map[*view.Buffer]int{}, patience: f.Env().Now.Add(lastSend),
	}
}

// drops reports whether the user has given up a buffer's edits. The answer does
// not cover what is typed afterwards, while another buffer is being saved.
func (l *leaving) drops(b *view.Buffer) bool {
	edits, dropped := l.dropped[b]
	return dropped && edits == b.Doc.Edits()
}

func (f *files) closePane(v *view.View) {
	if f.Panes().Doubled(v) {
		f.Panes().Remove(v)
		return
	}
	f.leave(v.Buffer)
}

// closeClickedTab closes every pane of a tab, and the files that no other tab shows.
func (f *files) closeClickedTab(_ *view.View, event input.Event) bool {
	m := event.Mouse
	if m == nil || m.Action != input.Press || m.Button != input.MiddleButton {
		return false
	}
	tab := slices.Clone(f.Panes().TabAt(f.Env().Screen, m.X, m.Y))
	if len(tab) == 0 {
		return false
	}
	var last []*view.Buffer
	for _, v := range tab {
		if f.Panes().Doubled(v) {
			f.Panes().Remove(v)
		} else {
			last = append(last, v.Buffer)
		}
	}
	f.leave(last...)
	return true
}

// abort tells a caller such as git that the edit is off.
func (f *files) abort(*view.View) {
	for _, b := range slices.Clone(f.Buffers().All()) {
		f.Buffers().Close(b, b.Doc.Share() == nil)
	}
	f.Quit(editor.Quit{Code: 1})
}

// closed forgets a buffer. Another feature may close one while quitting waits for a save.
func (f *files) closed(b *view.Buffer) {
	f.unsaved.Drop(b)
	if l := f.leaving; l != nil {
		l.buffers = slices.DeleteFunc(l.buffers, func(other *view.Buffer) bool { return other == b })
	}
}

func (f *files) keepGuess(notice record.Notice) {
	if f.leaving != nil && notice.IsGuess() {
		f.leaving.guesses = append(f.leaving.guesses, notice.Text)
	}
}

func (f *files) deadline() time.Time {
	if f.leaving != nil && f.leaving.patience.After(f.Env().Now) {
		return f.leaving.patience
	}
	return time.Time{}
}

func (f *files) goOnLeaving() {
	l := f.leaving
	if l == nil || f.Overlay() != nil {
		return
	}
	for _, b := range l.buffers {
		if !f.readyToLeave(b) {
			return
		}
	}
	for _, b := range l.buffers {
		f.Buffers().Flush(b) // for its last notices
	}
	f.leaving = nil
	words := slices.Concat(l.guesses, f.unsentWords(l.buffers))
	for _, b := range l.buffers {
		f.Buffers().Close(b, l.drops(b) || b.Doc.AsPiped())
	}
	if len(f.Buffers().All()) == 0 {
		f.Quit(editor.Quit{Words: words})
	} else if len(words) > 0 {
		f.Say("%s", words[0])
	}
}

// unsentWords says what the relay lacks of the shares that some buffers are in, as the status line counts it.
func (f *files) unsentWords(closing []*view.Buffer) (words []string) {
	say := func(name string, n int) {
		if n > 0 {
			words = append(words, fmt.Sprintf("%s has %s. Your edits are kept, and will be sent when you next open it.", name, phrase.Count(n, "unsent change")))
		}
	}
	// While all is well, the rest is on its way. Only the edits to open texts have been waited for.
	late := func(b *view.Buffer) bool { return b.Doc.Share().UnsentChanges() > 0 }
	for _, b := range closing {
		if own := b.Doc.Share(); own != nil && f.Env().FolderOf(f.Panes().ViewOf(b)) == nil && (late(b) || own.State() != participant.Online) {
			say(b.Doc.Name(), f.Buffers().Unsent(b, nil))
		}
	}
	quits := len(closing) == len(f.Buffers().All())
	for i := range f.Env().Folders {
		folder := &f.Env().Folders[i]
		members := slices.DeleteFunc(slices.Clone(closing), func(b *view.Buffer) bool { return f.Env().FolderOf(f.Panes().ViewOf(b)) != folder })
		troubled := folder.State != participant.Online || folder.Reason != ""
		if slices.ContainsFunc(members, late) || quits && troubled {
			say("The folder "+filepath.Base(folder.Root), f.Buffers().Unsent(nil, folder))
		}
	}
	return words
}

// readyToLeave takes the next step towards closing a buffer, if one is left.
func (f *files) readyToLeave(b *view.Buffer) bool {
	l, doc, file := f.leaving, b.Doc, b.Doc.File()
	state := doc.Share().State()
	shared := state != participant.Unshared
	edits, tried := l.saved[b]
	tried = tried && edits == doc.Edits()
	switch _, saving := file.Saver().Progress(); {
	case saving || file.Importing():
		return false
	case file.Dirty() && shared && !tried && !f.paused(doc):
		l.saved[b] = doc.Edits()
		doc.Save("")
		f.askQuestions()
		return f.Overlay() == nil && f.readyToLeave(b)
	case shared && (!file.Dirty() || doc.Journal().Durable()):
		return doc.Share().Synced() || state == participant.Offline || state == participant.Stopped || !f.Env().Now.Before(l.patience)
	case shared && !doc.Private() && doc.Journal().Failure() == "":
		return false // the journal is about to have it; a No here would take back the peers' work too
	case !file.Dirty() || doc.AsPiped() || l.drops(b):
		return true
	case tried && !shared:
		f.leaving = nil // the save failed or was called off, and the screen says why
		return false
	}
	f.askToSave(b)
	return false
}

func (f *files) askToSave(b *view.Buffer) {
	l := f.leaving
	f.focus(b)
	q := &dialog.Question{
		Text: fmt.Sprintf("Save changes to %s?", f.Panes().Title(b)),
		Yes: func() {
			f.save(f.Panes().ViewOf(b))
			l.saved[b] = b.Doc.Edits()
		},
		No:     func() { l.dropped[b] = b.Doc.Edits() },
		Cancel: func() { f.leaving = nil },
	}
	q.Show(f)
}
