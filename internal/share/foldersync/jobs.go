package foldersync

import (
	"errors"
	"strings"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
)

// maxJobs is how many idle documents stay open, in case their files change again.
const maxJobs = 32

// jobs are the documents of files that are changing and that no window here has open. Each
// merges and saves as a window would, so a file gets the same care whether or not it is open.
type jobs struct {
	*mirror
	open    map[tree.ID]*job
	running *catalog.File
}

type job struct {
	*document.Document
	store *store.Store
}

func newJobs(m *mirror) *jobs { return &jobs{mirror: m, open: map[tree.ID]*job{}} }

// batchMember is a file as a job's store sees it: inside the pass's own transaction.
type batchMember struct {
	*mirror
	file *catalog.File
}

func (b batchMember) Name() string              { return b.file.ID.String() }
func (b batchMember) Journal() *journal.Journal { return b.index.Journal(b.file.ID) }
func (b batchMember) Folder() journal.Folder    { return b.env.Home }

func (b batchMember) Place() (store.Place, error) {
	return store.Place{FS: b.dir.FS, Root: b.dir.Root, Path: b.dir.Abs(b.file.Disk.Path), Link: b.index.settings.Link}, nil
}

func (b batchMember) Paused() bool {
	head, busy := b.git.Head()
	return busy || b.index.settings.Switched(head)
}

func (j *jobs) start(f *catalog.File) (*job, error) {
	env := store.Env{
		FS: j.dir.FS, StateDir: string(j.env.Home), Member: func(string) store.Member { return batchMember{j.mirror, f} },
		Author: j.env.Author, Random: j.env.Random, Now: j.env.Now, Watching: j.env.Watch != nil, Table: j.env.Tables, Device: j.env.Device,
	}
	s, o, err := store.Open(env, document.Request{Path: j.dir.Abs(f.Disk.Path)})
	if err != nil {
		return nil, err
	}
	if o.Folder == "" {
		s.Close()
		return nil, errors.New("its history on this machine is damaged")
	}
	doc, err := document.Open(o, j.env.Now())
	if err != nil {
		s.Close()
		return nil, err
	}
	return &job{doc, s}, nil
}

// run takes a file's document as far as it can go now.
func (j *jobs) run(f *catalog.File) {
	j.running = f
	defer func() { j.running = nil }()
	doc, lasting := j.open[f.ID], j.open[f.ID] != nil
	if lasting {
		doc.Advance(j.env.Now())
		doc.Handle(doc.store.Look(false))
		doc.Handle(document.Event{Review: doc.store.PollReview()})
	} else {
		var err error
		doc, err = j.start(f)
		if err != nil {
			j.trouble(f.ID, "%s is not synced: %v.", f.Disk.Path, cause(err))
			return
		}
		j.open[f.ID] = doc
	}
	// A file that a peer keeps typing in is written as seldom as an open one would be.
	stuck := j.drive(f, doc, !lasting || j.env.Watch == nil || j.hurry)
	idle := doc.Settled() && !doc.File().Unmerged() && !doc.File().Dirty()
	if stuck || idle && (j.env.Watch == nil || doc.Deadline().IsZero() || len(j.open) > maxJobs) {
		j.finish(f.ID)
	} else {
		j.index.summarize(f)
	}
	j.rules.recheck(f.Disk.Path)
}

// drive does a document's effects until it has none. It reports whether it has met a problem.
func (j *jobs) drive(f *catalog.File, doc *job, saveNow bool) (stuck bool) {
	savedAt := -1 // the count of its edits
	for busy := true; busy && !stuck; {
		stuck = !j.answer(f, doc)
		if file := doc.File(); saveNow && doc.Settled() && file.Dirty() && !file.Unmerged() && !file.Missing() && savedAt != doc.Edits() {
			savedAt = doc.Edits()
			file.Saver().Flush()
		}
		busy = j.flush(f, doc)
		if at := doc.Deadline(); !at.IsZero() && !at.After(j.env.Now()) {
			doc.Advance(j.env.Now())
			busy = true
		}
	}
	for _, notice := range doc.Notices() {
		if notice.Problem || notice.Topic != record.NoTopic && notice.Topic != record.Reviewed {
			notice.Text = strings.Replace(notice.Text, doc.Name(), f.Disk.Path, 1)
			j.env.Tell(notice)
		}
	}
	if warning := doc.Warning(); warning.Risk != document.NoRisk {
		j.trouble(f.ID, "%s is not up to date: %s.", f.Disk.Path, warning.Reason)
	} else if err := doc.File().Unmergeable(); err != nil {
		j.trouble(f.ID, "The change to %s cannot be merged: %v. Fix the file, or delete it to get the shared text.", f.Disk.Path, err)
	}
	return j.problems[f.ID] != "" || doc.File().Missing()
}

// answer stands in for the user. It reports false for a question that only they can answer.
func (j *jobs) answer(f *catalog.File, doc *job) bool {
	switch q, name := doc.File().Question(), f.Disk.Path; {
	case q == filesync.NoQuestion:
	case !q.AboutChange():
		j.trouble(f.ID, "%s is not up to date, because it is read-only or cannot hold the text. Open it in Quire to see why.", name)
		return false
	case j.agreed || j.force:
		doc.Answer(filesync.AsWritten)
	case j.env.Watch == nil:
		j.trouble(f.ID, equalsOlder, name)
		return false
	default: // the history has that version, so nothing is lost
		j.env.tell(false, wentBack, name)
		doc.Answer(filesync.No)
	}
	return true
}

// flush does a document's effects, and reports whether there were any.
func (j *jobs) flush(f *catalog.File, doc *job) bool {
	effects := doc.Take()
	for _, effect := range effects {
		toRelay, isRemote := effect.(document.ToRelay)
		if _, dials := toRelay.Effect.(participant.Dial); dials { // the journal has all that has come, and the folder sends the rest
			doc.Handle(document.Event{Relay: &session.Event{Kind: session.Offline}})
		}
		if isRemote {
			continue
		}
		event := doc.store.Do(effect)
		if event.Save != nil && event.Save.Outcome == filesync.Done {
			j.env.Transfer(report.Transfer{Incoming: true, Verb: report.Changed, Path: f.Disk.Path})
		}
		doc.Handle(event)
	}
	return len(effects) > 0
}

// finish closes a document, and journals what it leaves.
func (j *jobs) finish(id tree.ID) {
	f, doc := j.index.file(id), j.open[id]
	doc.Close(false)
	j.flush(f, doc)
	j.drop(id)
	j.index.summarize(f)
	if replica := doc.Participant().Replica(); replica.Vector().Covers(f.Text) {
		f.Heads = replica.Heads() // a summary takes changes to come after their parents, and a replica knows
	}
}

func (j *jobs) finishAll() {
	for _, id := range sortedIDs(j.open) {
		j.finish(id)
	}
}

// drop forgets a document. All that it has done is in the journal.
func (j *jobs) drop(id tree.ID) {
	if doc := j.open[id]; doc != nil {
		doc.store.Close()
		delete(j.open, id)
	}
}

func (j *jobs) dropAll() {
	for id := range j.open {
		j.drop(id)
	}
}

func (j *jobs) due() (ids []tree.ID) {
	for id, doc := range j.open {
		if at := doc.Deadline(); !at.IsZero() && !at.After(j.env.Now()) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (j *jobs) deadline() (next time.Time) {
	for _, doc := range j.open {
		next = deadline.Soonest(next, doc.Deadline())
	}
	return next
}

func (j *jobs) settled() bool { return len(j.unsettled()) == 0 }

// unsettled returns the paths of the files whose documents wait for something.
func (j *jobs) unsettled() (names []string) {
	for id, doc := range j.open {
		if !doc.Settled() || doc.File().Unmerged() || doc.File().Dirty() {
			names = append(names, j.index.file(id).Disk.Path)
		}
	}
	return names
}
