package foldersync

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"path"
	"slices"
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/piece"
	"quire/undo"
)

// add reads new files into the journal, and reports whether none is left.
func (m *mirror) add(work *budget) bool {
	if len(m.additions) == 0 {
		return true
	}
	absent := m.absentFiles()
	var texts []newText
	for ; len(m.additions) > 0 && work.left(); m.additions = m.additions[1:] {
		name := m.additions[0]
		content, err := m.dir.Read(name)
		work.spendOnFile(content.Stamp.Size)
		switch {
		case m.index.at(name) != nil || err == nil && content.Missing:
		case slices.ContainsFunc(texts, func(t newText) bool { return m.index.samePlace(t.name, name) }):
		case errors.Is(err, textfile.ErrChanged) || m.unfinished(&content):
			m.scan.leftOut[name] = folder.BeingWritten
			if m.env.Watch != nil {
				m.await(name)
			}
		case err != nil:
			m.scan.leaveOut(name, folder.Unreadable)
		case slices.ContainsFunc(absent[m.index.folderKey(name)], func(f *catalog.File) bool { return m.recognize(f, name, &content) }):
		case !m.canEdit():
			m.scan.leaveOut(name, folder.ViewOnly)
		default:
			texts = m.addNew(texts, name, &content)
		}
		if len(texts) == textsAtOnce {
			m.startHistories(texts)
			texts = nil
		}
	}
	m.startHistories(texts)
	return len(m.additions) == 0
}

// textsAtOnce is how many new texts are compressed together, so that every core has some.
const textsAtOnce = 64

// A newText has an id, and waits for its history.
type newText struct {
	file    *catalog.File
	name    string
	content *textfile.Content
	text    piece.Text
}

// unfinished reports whether a new file is to wait for its writer. A text need not wait
// long: a log may stay open all day, and what follows is merged as an edit.
func (m *mirror) unfinished(content *textfile.Content) bool {
	lately := m.env.Now().Sub(time.Unix(0, content.Stamp.ModTime)) < 2*time.Second
	return content.Writer == record.OpenWriter && (lately || folder.IsBinary(content.Data))
}

// absentFiles returns the files that are not on disk, by the key of their paths, those that exist first.
func (m *mirror) absentFiles() map[string][]*catalog.File {
	absent := map[string][]*catalog.File{}
	for _, f := range m.index.files {
		if f.Disk.Path != "" {
			continue
		}
		for _, op := range f.Ops { // a crash may have left it under a name that it has lost since
			if op.Path != "" && (f.State().Exists() || op.Path == f.State().Path()) {
				absent[m.index.folderKey(op.Path)] = append(absent[m.index.folderKey(op.Path)], f)
			}
		}
		for _, name := range localNames(m, f) {
			absent[m.index.folderKey(name)] = append(absent[m.index.folderKey(name)], f)
		}
	}
	rank := func(f *catalog.File) int64 {
		if deleted := f.State().Deleted; deleted != nil {
			return deleted.Time
		}
		return math.MaxInt64
	}
	for _, files := range absent {
		slices.SortFunc(files, func(a, b *catalog.File) int { return cmp.Or(cmp.Compare(rank(b), rank(a)), a.ID.Compare(b.ID)) })
	}
	return absent
}

// recognize reports whether a new file on disk is one that the journal has, and if so
// notes that it is there. A deleted file that comes back as it was is restored.
func (m *mirror) recognize(f *catalog.File, name string, content *textfile.Content) bool {
	if f.Disk.Path != "" {
		return false
	}
	data, _, err := m.render(f, name)
	switch exists := f.State().Exists(); {
	case exists && m.adopt(f, name, content):
		return true
	case exists && err == nil && (bytes.HasPrefix(data, content.Data) || m.beginsOlder(f, name, content.Data)): // a crash may have cut its writing short
		m.noteOnDisk(f, name, content, record.Saved{Heads: f.Heads, Behind: true})
		return true
	case exists || err != nil || !m.canEdit() || !bytes.Equal(data, content.Data):
		return false
	}
	m.index.author(f, tree.Op{Kind: tree.Restore})
	return m.adopt(f, name, content)
}

// adopt notes that a file is at a path, if that holds a version of it.
func (m *mirror) adopt(f *catalog.File, name string, content *textfile.Content) bool {
	disk, saved, found := store.DiskOf(*content), record.Saved{Heads: f.Heads, Behind: true}, false
	if f.State().Binary() {
		found = slices.ContainsFunc(f.Ops, func(op tree.Op) bool { return op.Blob != nil && op.Blob.Hash == content.Hash })
	} else if records, err := m.index.Records(f.ID, (*journal.Tx).History); m.index.check(err) {
		if replica, base, err := document.ReplicaOf(records); err == nil {
			saved, found = document.SavedOf(name, &disk, base, replica)
		}
	}
	if found {
		m.noteOnDisk(f, name, content, saved)
	}
	return found
}

// noteOnDisk records what is at a file's path. For a text, saved says which version that is.
func (m *mirror) noteOnDisk(f *catalog.File, name string, content *textfile.Content, saved record.Saved, first ...record.Record) {
	if !f.State().Binary() {
		saved.Generation, saved.Time = f.Generation+1, m.env.Now().Unix()
		saved.Hash, saved.Stamp = hex.EncodeToString(content.Hash[:]), content.Stamp
		m.index.record(f, append(first, saved.Record())...)
	}
	d := &f.Disk
	d.Path, d.Stamp, d.Hash, d.Checked = name, content.Stamp, content.Hash, m.env.Now().UnixNano()
	d.Executable = m.isExecutable(name)
	d.Wanted = d.Executable
	for _, op := range f.Ops {
		if op.Blob != nil && op.Blob.Hash == content.Hash {
			d.Version = op.ID
		}
	}
	m.index.update(f, false)
}

func (m *mirror) isExecutable(name string) bool {
	info, _ := m.dir.Lstat(name) // if it has gone, the next scan sees that
	return folder.IsExecutable(info.Mode)
}

func (m *mirror) newID() (id tree.ID) {
	binary.BigEndian.PutUint64(id[:], m.env.Random())
	binary.BigEndian.PutUint64(id[8:], m.env.Random())
	return id
}

// addNew gives a file an id. If it is a text, it is appended to those that wait.
func (m *mirror) addNew(texts []newText, name string, content *textfile.Content) []newText {
	if reason := m.rules.excludesContent(name, content.Data); reason != "" {
		m.scan.leaveOut(name, reason)
		return texts
	}
	f := m.index.file(m.newID())
	op := tree.Op{Kind: tree.Add, Path: name, Executable: m.isExecutable(name), First: m.first}
	text, unreadable := form.Read(name, content.Data)
	if unreadable != nil || folder.IsBinary(content.Data) {
		m.authorVersion(f, op, content)
		m.noteOnDisk(f, name, content, record.Saved{})
		return texts
	}
	m.index.author(f, op)
	return append(texts, newText{f, name, content, text})
}

func (m *mirror) startHistories(texts []newText) {
	starts := make([]catalog.Start, len(texts))
	for i, t := range texts {
		origin := record.Origin{ID: t.file.ID.String(), Name: path.Base(t.name), Author: m.env.Author, Time: m.env.Now().Unix()}
		starts[i] = catalog.Start{Origin: origin, Text: t.text}
	}
	bases, err := catalog.Bases(starts)
	m.index.check(err)
	for i, t := range texts {
		m.noteOnDisk(t.file, t.name, t.content, filesync.Holding(nil, t.text), bases[i])
		if records, _ := form.Threads(t.name, t.content.Data); len(records) > 0 { // only its document can share its threads and pictures
			m.reviewed[t.file.ID], m.stale[t.file.ID] = true, true
		}
	}
}

// authorVersion makes an operation that gives a binary file new content.
func (m *mirror) authorVersion(f *catalog.File, op tree.Op, content *textfile.Content) {
	op.Blob = &tree.Blob{Hash: content.Hash, Size: int64(len(content.Data))}
	blob, err := undo.Checkpoint{Text: piece.FromString(string(content.Data))}.Encode()
	m.index.check(err)
	m.index.addBlob(f, m.index.author(f, op), blob)
}

var errNotArrived = errors.New("its content has not arrived")

// render returns what a file is to hold at a path. For a text, it also says which version that is.
func (m *mirror) render(f *catalog.File, name string) ([]byte, record.Saved, error) {
	if latest := f.State().Latest(); latest != nil && slices.Contains(f.Blobs, latest.ID) {
		data, err := m.index.Content(f.ID, latest)
		return data, record.Saved{}, err
	} else if f.State().Binary() || !f.HasBase {
		return nil, record.Saved{}, errNotArrived
	}
	replica, err := m.index.Replica(f.ID)
	if err != nil {
		return nil, record.Saved{}, err
	}
	if replica.Text().Len() > 2*tree.MaxFileSize {
		return nil, record.Saved{}, errors.New("it is too large")
	}
	data, err := form.Content{Path: name, Text: replica.Text()}.Bytes()
	return data, filesync.Holding(replica.Heads(), replica.Text()), err
}
