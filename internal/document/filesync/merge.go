package filesync

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/diff"
	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/textfile"
	"quire/piece"
	"quire/undo"
)

// A merge is what taking in a change would do to the text as it was at one moment.
type merge struct {
	edits            int // the document's count at that moment
	skipsRule, exact bool

	change   undo.Change
	text     piece.Text // after it
	file     piece.Text
	saved    Saved
	appends  bool     // a trusted writer has only added to its end
	partial  bool     // the file has an unfinished line more
	question Question // what to ask, if the document is shared

	kept, replaced, collided []int // line numbers
	overUnsaved              bool
}

// prepare works out how the present change is merged.
func (f *File) prepare(v View) (*merge, error) {
	c := &f.in
	m := &merge{edits: v.Edits, skipsRule: c.way >= asWritten, exact: c.way >= exactly}
	file, err := f.read(v, c.disk)
	open := c.disk.Writer == textfile.OpenWriter
	switch {
	case err != nil && open && !m.exact:
		return nil, errUnfinished
	case err != nil:
		return nil, err
	case m.exact || (!open || file.Len() > f.last().Len) && form.Reads(v.Path, v.Text, file):
		err = m.become(v, file)
	case c.disk.Torn || f.out.torn || f.pending != nil && !f.pending.Atomic:
		f.out.torn = true // what a save in place left halfway is nobody's edit
		return nil, errors.New("the last save did not finish, and may have damaged it")
	default:
		file, err = f.mergeFile(v, m, file)
	}
	if err != nil {
		return nil, err
	}
	heads := v.Replica.Heads()
	if n := m.change.Len(); n > 0 {
		heads, m.question = []undo.ID{m.change.ID.Add(n - 1)}, max(m.question, SendOutside)
	}
	if m.saved, err = describe(v.Path, heads, m.text, file); m.partial {
		m.saved.Hash = "partial"
	} else {
		m.saved.Hash = c.disk.Hash
	}
	m.file = file
	m.saved.Stamp, m.saved.Time = c.disk.Stamp, v.Now.Unix()
	m.saved.Outside = m.change.Len() > 0 || len(m.kept) > 0
	return m, err
}

// become makes the text the file's.
func (m *merge) become(v View, file piece.Text) error {
	return m.make(v, form.FileEdits(v.Path, reconcile.Changes(v.Text, file), v.Text, file))
}

func (m *merge) make(v View, edits []piece.Edit) (err error) {
	m.change, m.text, err = ChangeFrom(v.Replica.Checkpoint(), edits)
	m.change.Meta = undo.Meta{Author: v.Author, Time: v.Now.Unix(), Step: m.change.ID}
	return err
}

// mergeFile merges a file as an edit of what it last held, and returns as much of it as it took.
func (f *File) mergeFile(v View, m *merge, file piece.Text) (piece.Text, error) {
	saves := f.saves
	if v.lacks(f.last()) {
		// Damage has taken edits from the journal that the file has.
		if saves = slices.DeleteFunc(slices.Clone(saves), v.lacks); len(saves) == 0 || !v.Shared {
			return file, m.become(v, file)
		}
	}
	held, err := f.heldText(v, saves)
	if err != nil {
		return file, err
	}
	taken, err := f.finished(v, held, file)
	if err != nil {
		return file, err
	}
	m.partial, m.appends = taken.Len() < file.Len(), f.in.trusted && extends(taken, held)
	appended := m.appends || f.in.disk.Writer == textfile.OpenWriter
	if older := f.older(saves); older != NoQuestion && v.Shared && !m.skipsRule && !appended {
		m.question, appended = older, true // it is asked about, and never overruled
	}
	if !v.Shared || m.skipsRule || appended {
		saves = saves[len(saves)-1:]
	}
	return taken, f.mergeTexts(v, m, recent(saves), held, taken)
}

// older returns the question about a file that has gone back to a version it held before.
func (f *File) older(saves []Saved) Question {
	q := SendReverted
	for _, s := range slices.Backward(recent(saves)) {
		if s.Is(f.in.disk) && !s.Behind && s.Generation != f.last().Generation {
			return q
		}
		if !s.Outside {
			q = SendOlder
		}
	}
	return NoQuestion
}

// mergeTexts applies both rules. Held is the text of the last of the saves, and
// the file may have been made from any of them.
func (f *File) mergeTexts(v View, m *merge, saves []Saved, held, file piece.Text) error {
	if form.IsSource(held) != form.IsSource(v.Text) && f.Dirty() {
		return errors.New("only one of it and the unsaved text is formatted")
	}
	base, judged := held, file
	if len(saves) > 1 {
		past, err := f.past(v, saves, held)
		if err != nil {
			return err
		}
		verdict := reconcile.Judge(past, file)
		base, judged = formatsBase(v.Path, verdict.Past, verdict.Base, file), verdict.Text
		m.kept, m.replaced = linesAt(judged, verdict.Kept), linesAt(judged, verdict.Replaced)
		if len(m.kept) > 0 {
			if m.question = SendStale; reconcile.Same(base, file) {
				m.question = SendOlder
			}
		}
	}
	three := reconcile.Three{Held: held, Present: v.Text, File: judged, Unwatched: f.in.unwatched || f.pending != nil}
	// Only a peer, or a save that the journal missed, brings the file text that the document has had.
	if heads := saves[len(saves)-1].Heads; (v.Shared || three.Unwatched) && v.reaches(heads) {
		three.Trail = func() *reconcile.Trail { return v.trailSince(heads) }
	}
	merged := reconcile.Merge(three)
	m.overUnsaved = f.Edited()
	if !m.overUnsaved && len(m.kept) == 0 && form.Reads(v.Path, v.Text, form.AsFiled(v.Path, base)) {
		return m.make(v, form.FileEdits(v.Path, merged.Hunks, v.Text, file))
	}
	err := m.make(v, form.MergedEdits(v.Path, merged.Hunks, form.Merging{Present: v.Text, Base: base, File: file, Judged: judged}))
	m.collided, m.replaced = linesAt(m.text, merged.Collided), append(m.replaced, linesAt(m.text, merged.Replaced)...)
	slices.Sort(m.replaced)
	m.replaced = slices.Compact(m.replaced)
	return err
}

// formatsBase returns the version whose formats a file was made from. The rule
// for stale copies cannot tell versions with the same bytes apart.
func formatsBase(path string, past reconcile.Past, base int, file piece.Text) piece.Text {
	best := past.At(base)
	if !form.IsQuire(path) {
		return best
	}
	hunks := diff.Texts(best, file)
	least := len(form.FileEdits(path, hunks, best, file))
	for i := base - 1; i >= 0 && !past.Outside(i+1) && reconcile.Same(past.At(i), best); i-- {
		if n := len(form.FileEdits(path, hunks, past.At(i), file)); n < least {
			best, least = past.At(i), n
		}
	}
	return best
}

// mergeLate merges a write to a file that a save had already replaced.
func (f *File) mergeLate(late Late) error {
	v, m := f.doc.View(), &merge{}
	was, err := f.read(v, late.Was)
	if err != nil {
		return err
	}
	now, err := f.read(v, late.Now)
	if err != nil {
		return err
	} else if v.ViewOnly {
		return errors.New("this is a view-only link")
	}
	saves := []Saved{{Heads: v.Replica.Heads()}}
	for i, s := range f.saves {
		if s.Is(late.Was) && v.Shared && !extends(now, was) {
			saves = recent(f.saves[:i+1])
		}
	}
	if err = f.mergeTexts(v, m, saves, was, now); errors.Is(err, errNeedsHistory) {
		err = f.mergeTexts(v, m, saves[len(saves)-1:], was, now)
	}
	if err != nil {
		return err
	}
	return f.apply(m, false)
}

// apply makes a merge, and tells the user what it did.
func (f *File) apply(m *merge, unwatched bool) error {
	changed := m.change.Len() > 0
	if changed {
		if err := f.doc.Apply(m.change, unwatched); err != nil {
			return err
		}
	}
	var said []string
	topic := NoTopic
	for _, part := range []struct {
		topic Topic
		lines []int
		words string
	}{
		{Collided, m.collided, "was changed by both sides at %s; both are kept"},
		{Replaced, m.replaced, "has replaced newer edits at %s; if that was not meant, the history has them"},
		{Kept, m.kept, "was written from an older copy; the newer edits at %s are kept"},
	} {
		if len(part.lines) > 0 {
			topic, said = part.topic, slices.Insert(said, 0, fmt.Sprintf(part.words, naming(part.lines)))
		}
	}
	switch v := f.doc.Glance(); {
	case topic != NoTopic:
		f.tell(topic, strings.Join(said, ". It ")+".")
	case !changed || m.exact:
	case m.overUnsaved && !v.Shared:
		f.tell(NoTopic, "changed on disk, and was merged with your edits.")
	case !unwatched && v.OnScreen:
		f.tell(NoTopic, "changed on disk.")
	}
	return nil
}

func linesAt(text piece.Text, offsets []int) (lines []int) {
	for _, at := range offsets {
		line, _ := text.LineAt(min(at, text.Len()))
		lines = append(lines, line+1)
	}
	return slices.Compact(lines)
}

// naming returns words for some line numbers.
func naming(lines []int) string {
	const named = 3
	var numbers []string
	for _, n := range lines[:min(named, len(lines))] {
		numbers = append(numbers, strconv.Itoa(n))
	}
	if len(lines) == 1 {
		return "line " + numbers[0]
	} else if len(lines) > named {
		numbers = append(numbers, fmt.Sprintf("%d more", len(lines)-named))
	}
	return "lines " + strings.Join(numbers[:len(numbers)-1], ", ") + " and " + numbers[len(numbers)-1]
}
