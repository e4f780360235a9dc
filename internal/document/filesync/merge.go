package filesync

import (
	"errors"
	"slices"

	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/document/twins"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

// A merge is what taking in a change would do to the text as it was at one moment.
type merge struct {
	edits            int // the document's count at that moment
	skipsRule, exact bool
	refusal          bool

	change   undo.Change
	text     piece.Text // after it
	file     piece.Text
	saved    record.Saved
	appends  bool     // a trusted writer has only added to its end
	partial  bool     // the file has an unfinished line more
	question Question // what to ask, if the document is shared

	kept, replaced, collided []int // line numbers
	overUnsaved              bool
	collisions               []reconcile.Collision // in text
	versions                 [2]piece.Text         // the document and the file, as they met
}

// A merger works out merges, from the state of a file at one moment.
type merger struct {
	*savedVersions
	view           View
	change         *change
	edited, dirty  bool // as the File's methods report
	torn, followed bool
}

func (f *File) merger(v View) *merger {
	return &merger{savedVersions: &f.savedVersions, view: v, change: &f.change, edited: f.Edited(), dirty: f.Dirty(), torn: f.saver.torn, followed: f.followed}
}

// What a save in place left halfway is nobody's edit.
var errTorn = errors.New("the last save did not finish, and may have damaged it")

// prepare works out how the present change is merged.
func (g *merger) prepare() (*merge, error) {
	v, c := g.view, g.change
	m := &merge{edits: v.Edits, skipsRule: c.mode >= asWritten, exact: c.mode >= exactly}
	file, err := g.read(c.disk)
	open := c.disk.Writer == record.OpenWriter
	switch {
	case err != nil && open && !m.exact:
		return nil, errUnfinished
	case err != nil:
		return nil, err
	case m.exact || (!open || file.Len() > g.last().Len) && form.MatchesFile(v.Path, v.Text, file):
		err = m.become(v, file)
	case c.disk.Torn || g.torn || g.pending != nil && !g.pending.Atomic:
		return nil, errTorn
	default:
		file, err = g.mergeFile(m, file)
	}
	if err != nil {
		return nil, err
	}
	heads := v.Replica.Heads()
	if n := m.change.Len(); n > 0 {
		heads, m.question = []undo.ID{m.change.ID.Add(n - 1)}, max(m.question, SendOutside)
	}
	m.file = file
	m.saved, err = describe(v.Path, heads, m.text, file)
	m.saved.Hash, m.saved.Stamp, m.saved.Time = c.disk.Hash, c.disk.Stamp, v.Now.Unix()
	m.saved.Outside = m.change.Len() > 0 || len(m.kept) > 0
	if m.partial {
		m.saved.Hash = "partial"
	}
	return m, err
}

// refused returns a merge that notes the same file, and leaves the text as it is.
func (m *merge) refused(v View) (*merge, error) {
	saved, err := describe(v.Path, v.Replica.Heads(), v.Text, m.file)
	saved.Hash, saved.Stamp, saved.Time, saved.Outside = m.saved.Hash, m.saved.Stamp, m.saved.Time, true
	return &merge{refusal: true, saved: saved, file: m.file, partial: m.partial}, err
}

// fits reports whether the merge still is what a change calls for.
func (m *merge) fits(v View, w mergeMode) bool {
	return m != nil && !m.refusal && m.edits == v.Edits && m.skipsRule == (w >= asWritten) && m.exact == (w >= exactly)
}

// become makes the text the file's.
func (m *merge) become(v View, file piece.Text) error {
	return m.make(v, form.FileEdits(v.Path, reconcile.Changes(v.Text, file), v.Text, file))
}

func (m *merge) make(v View, edits []piece.Edit) (err error) {
	m.change, m.text, err = twins.ChangeFrom(v.Replica.Checkpoint(), edits)
	m.change.Meta = undo.Meta{Author: v.Author, Time: v.Now.Unix(), Step: m.change.ID}
	return err
}

// mergeFile merges a file as an edit of what it last held, and returns as much of it as it took.
func (g *merger) mergeFile(m *merge, file piece.Text) (piece.Text, error) {
	v := g.view
	saves := g.saves
	if v.lacks(g.last()) {
		// Damage has taken edits from the journal that the file has.
		saves = slices.DeleteFunc(slices.Clone(saves), v.lacks)
		if len(saves) == 0 || !v.Shared {
			return file, m.become(v, file)
		}
	}
	held, err := g.heldText(v, saves, g.edited)
	if err != nil {
		return file, err
	}
	taken, err := g.finished(held, file)
	if err != nil {
		return file, err
	}
	m.partial, m.appends = taken.Len() < file.Len(), g.change.trusted && extends(taken, held)
	mayBeStale := v.Shared && !m.skipsRule && !m.appends && g.change.disk.Writer != record.OpenWriter
	if mayBeStale {
		m.question = g.older(saves) // such a version is asked about, and never overruled
	}
	if !mayBeStale || m.question != NoQuestion {
		saves = saves[len(saves)-1:]
	}
	return taken, g.mergeTexts(m, recent(saves), held, taken)
}

// older returns the question about a file that has gone back to a version it held before.
func (g *merger) older(saves []record.Saved) Question {
	q := SendReverted
	for _, s := range slices.Backward(recent(saves)) {
		if s.Is(g.change.disk) && !s.Behind && s.Generation != g.last().Generation {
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
func (g *merger) mergeTexts(m *merge, saves []record.Saved, held, file piece.Text) error {
	v := g.view
	if form.IsSource(held) != form.IsSource(v.Text) && g.dirty {
		return errors.New("only one of it and the unsaved text is formatted")
	}
	base, judged := held, file
	var overwritten []reconcile.Collision
	if len(saves) > 1 {
		past, err := g.past(v, saves, held)
		if err != nil {
			return err
		}
		verdict := reconcile.Judge(past, file)
		base, judged = formatsBase(v.Path, verdict.Past, verdict.Base, file), verdict.Text
		m.kept, m.replaced = linesAt(judged, verdict.Kept), linesAt(judged, verdict.Replaced)
		overwritten = verdict.Overwritten
		if len(m.kept) > 0 {
			m.question = SendStale
			if reconcile.Same(base, file) {
				m.question = SendOlder
			}
		}
	}
	three := reconcile.Three{Held: held, Present: v.Text, File: judged, Unwatched: g.change.unwatched || g.pending != nil}
	// Only a peer, or a save that the journal missed, brings the file text that the document has had.
	if heads := saves[len(saves)-1].Heads; (v.Shared || three.Unwatched) && v.reaches(heads) {
		three.Trail = func() *reconcile.Trail { return v.trailSince(heads) }
	}
	merged := reconcile.Merge(three)
	m.overUnsaved, m.versions = g.edited, [2]piece.Text{v.Text, file}
	defer func() { m.collisions = append(merged.Collisions, reconcile.MovedTo(m.text, judged, overwritten)...) }()
	if !m.overUnsaved && len(m.kept) == 0 && form.MatchesFile(v.Path, v.Text, form.AsSaved(v.Path, base)) {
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

// late merges a write to a file that a save had already replaced.
func (g *merger) late(late Late) (*merge, error) {
	v, m := g.view, &merge{}
	was, err := g.read(late.Was)
	if err != nil {
		return nil, err
	}
	now, err := g.read(late.Now)
	if err != nil {
		return nil, err
	} else if v.ViewOnly {
		return nil, errViewOnly
	}
	saves := []record.Saved{{Heads: v.Replica.Heads()}}
	for i, s := range g.saves {
		if s.Is(late.Was) && v.Shared && !extends(now, was) {
			saves = recent(g.saves[:i+1])
		}
	}
	err = g.mergeTexts(m, saves, was, now)
	if errors.Is(err, errNeedsHistory) {
		err = g.mergeTexts(m, saves[len(saves)-1:], was, now)
	}
	return m, err
}

// read returns the text that a changed file stands for.
func (g *merger) read(disk *record.Disk) (piece.Text, error) {
	v := g.view
	// Damage turns a formatted text into source only where that can cost nothing unasked.
	return form.ReadChanged(v.Path, disk.Data, v.Text, !v.Shared && (g.change.mode == reverting || g.change.unwatched && !g.dirty))
}
