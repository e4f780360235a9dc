package foldersync

import (
	"bytes"
	"errors"
	"slices"

	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
)

// What is said of a file that is as it was before a peer changed it.
const (
	equalsOlder = "%s equals an older version, perhaps from another editor's stale copy. Send it with --force, or delete it to get the shared one."
	wentBack    = "%s went back to an older version, perhaps from a stale copy, so the shared one is written over it."
)

// contents brings the content of each stale file in step, and reports whether none is left.
func (m *mirror) contents(work *budget) bool {
	for _, id := range m.jobs.due() {
		m.stale[id] = true
	}
	for _, id := range sortedIDs(m.stale) {
		if !work.left() {
			return false
		}
		delete(m.stale, id)
		if f := m.index.file(id); f.Disk.Path != "" && m.scan.missing[id].IsZero() {
			delete(m.problems, id)
			m.content(f, work)
		} else {
			m.jobs.drop(id)
		}
	}
	return true
}

func (m *mirror) content(f *catalog.File, work *budget) {
	name := f.Disk.Path
	info, err := m.dir.Lstat(name)
	if err != nil || !info.Mode.IsRegular() {
		m.jobs.drop(f.ID)
		m.scan.check(name)
		return
	}
	content, err := m.dir.Read(name)
	work.spendOnFile(content.Stamp.Size)
	edited := err != nil || content.Hash != f.Disk.Hash
	inStep := !edited && !f.Behind() && folder.IsExecutable(info.Mode) == f.Disk.Executable && m.jobs.open[f.ID] == nil && !m.reviewed[f.ID]
	lacks := f.Behind() || m.reviewed[f.ID]
	delete(m.reviewed, f.ID)
	if !inStep {
		if reason := m.rules.excludesFile(f, name); reason != "" {
			m.scan.leftOut[name] = reason
			m.jobs.drop(f.ID)
			return
		}
	}
	m.noteMode(f, folder.IsExecutable(info.Mode))
	if !edited && !unchanged(f, info) {
		f.Disk.Stamp, f.Disk.Checked = content.Stamp, m.env.Now().UnixNano()
		m.index.update(f, false)
		delete(m.stale, f.ID)
	}
	switch binary := f.State().Binary(); {
	case inStep || content.Missing:
	case errors.Is(err, textfile.ErrChanged):
		m.await(name)
	case err != nil:
		m.trouble(f.ID, "%s is not synced: %v.", name, cause(err))
	case m.windows.saves(f.ID):
		m.jobs.drop(f.ID)
	case edited && !m.canEdit():
		m.trouble(f.ID, "%s was changed here, but the link is view-only. Delete it to get the shared file.", name)
	case content.Writer == record.OpenWriter && (binary || folder.IsBinary(content.Data)):
		m.await(name)
	case lacks && !m.index.mayWriteFiles():
	case edited && len(content.Data) > 0 && binary != folder.IsBinary(content.Data) && !form.IsQuire(name):
		m.changeKind(f)
	case binary:
		m.binaryContent(f, &content)
	default:
		work.spend(jobCost)
		m.jobs.run(f)
	}
}

// noteMode shares a change of the executable bit.
func (m *mirror) noteMode(f *catalog.File, executable bool) {
	if executable == f.Disk.Executable {
		return
	}
	if m.canEdit() && executable != f.State().Executable {
		m.index.author(f, tree.Op{Kind: tree.SetMode, Executable: executable})
	}
	f.Disk.Executable, f.Disk.Wanted = executable, executable
	m.index.update(f, false)
}

// changeKind is for a text that has become binary, or the reverse. That is a new file.
func (m *mirror) changeKind(f *catalog.File) {
	m.additions = append(m.additions, f.Disk.Path)
	if !m.neverHeld(f) {
		m.index.author(f, deletion(f))
	}
	m.displace(f)
}

// binaryContent shares a new version, or else writes the latest one.
func (m *mirror) binaryContent(f *catalog.File, content *textfile.Content) {
	name, state := f.Disk.Path, f.State()
	if old := m.wentBackTo(f, content); old != nil {
		m.refuseOlder(f, old, content)
		return
	}
	if content.Hash != f.Disk.Hash {
		op := tree.Op{Kind: tree.Write, Over: []tree.OpID{f.Disk.Version}}
		known := false
		for _, v := range state.Versions {
			known = known || v.Blob.Hash == content.Hash
			if v.Blob.Hash == f.Disk.Hash && v.ID != f.Disk.Version {
				op.Over = append(op.Over, v.ID)
			}
		}
		if !known { // otherwise the disk is only ahead of the journal
			m.authorVersion(f, op, content)
		}
		m.noteOnDisk(f, name, content, record.Saved{})
		return // if it is behind still, the layout first gives each version a file
	}
	if !f.Behind() || len(rivals(state)) > 0 && m.canEdit() {
		return
	}
	data, _, err := m.render(f, name)
	var stamp record.Stamp
	if err == nil {
		stamp, err = m.replace(f, data, content.Stamp)
	}
	switch {
	case errors.Is(err, errNotArrived):
	case errors.Is(err, textfile.ErrBusy), errors.Is(err, textfile.ErrChanged):
		m.await(name)
	case err != nil:
		m.trouble(f.ID, "%s is not up to date: %v.", name, cause(err))
	default:
		m.noteOnDisk(f, name, &textfile.Content{Hash: state.Latest().Blob.Hash, Stamp: stamp}, record.Saved{})
		m.env.Transfer(report.Transfer{Incoming: true, Verb: report.Changed, Path: name, By: state.Latest().Author.Name})
	}
}

// wentBackTo returns the earlier version that a binary file now equals, if sending it would drop a peer's.
func (m *mirror) wentBackTo(f *catalog.File, content *textfile.Content) (old *tree.Op) {
	same := func(op *tree.Op) bool { return op.Blob != nil && op.Blob.Hash == content.Hash }
	if content.Hash == f.Disk.Hash || m.agreed || m.force || slices.ContainsFunc(f.State().Versions, same) {
		return nil
	}
	byPeer := false
	for i := len(f.Ops) - 1; i >= 0 && old == nil; i-- {
		if op := &f.Ops[i]; same(op) {
			old = op
		} else if op.Blob != nil && op.Author.ID != m.env.Author.ID {
			byPeer = true
		}
	}
	if !byPeer {
		return nil
	}
	return old
}

// refuseOlder has the shared version written again, unless a user is there to decide, or the history lacks the older one's bytes.
func (m *mirror) refuseOlder(f *catalog.File, old *tree.Op, content *textfile.Content) {
	if m.env.Watch == nil || !slices.Contains(f.Blobs, old.ID) {
		m.trouble(f.ID, equalsOlder, f.Disk.Path)
		return
	}
	m.env.tell(false, wentBack, f.Disk.Path)
	m.noteOnDisk(f, f.Disk.Path, content, record.Saved{})
}

// replace saves a binary file, if it still has a stamp.
func (m *mirror) replace(f *catalog.File, data []byte, seen record.Stamp) (record.Stamp, error) {
	options := textfile.Options{SafetyCopy: m.env.Home.SafetyCopy() + "-" + f.ID.String(), Unattended: true, NoHash: true}
	pending, err := textfile.Prepare(m.dir.FS, m.dir.Abs(f.Disk.Path), bytes.NewReader(data), options)
	if err != nil {
		return record.Stamp{}, err
	}
	stamp, old, err := pending.CommitOver(seen)
	if old != nil {
		old.Close()
	}
	return stamp, err
}

// rivals returns the versions of a binary file that were made beside its latest, and differ from it.
func rivals(state tree.State) (others []*tree.Op) {
	for _, v := range state.Versions {
		if v.Blob.Hash != state.Latest().Blob.Hash {
			others = append(others, v)
		}
	}
	return others
}
