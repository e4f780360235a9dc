package filetree

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/text/location"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

// subject returns the file that a command is for: the tree's if that has the keyboard, and otherwise the view's.
func (t *tree) subject(v *view.View) (path string, isDir bool) {
	if r, found := t.chosen(); t.Focused && found {
		return r.path, r.isDir
	}
	return v.Doc.Path(), false
}

// base is the folder that typed paths start from.
func (t *tree) base() string { return cmp.Or(t.Root, t.Env().Start.Dir) }

func (t *tree) short(path string) string { return strings.TrimPrefix(path, t.base()+sep) }

func (t *tree) full(typed string) string {
	if filepath.IsAbs(typed) {
		return filepath.Clean(typed)
	}
	return filepath.Join(t.base(), typed)
}

// refuses says so if a path is in a folder that is shared by a view link.
func (t *tree) refuses(path string) bool {
	folder := t.Env().FolderAt(path)
	return folder != nil && folder.ViewOnly && t.Fail(participant.ErrViewOnly)
}

// run does a task, while keys wait for it.
func (t *tree) run(v *view.View, label string, task job.Task, then func()) {
	t.Keyboard().HoldFor(t.Jobs().Await(v, label, task, func(job.News, *editor.Running) { then() }))
}

func (t *tree) make(v *view.View) {
	dir, isDir := t.subject(v)
	if !isDir {
		dir = filepath.Dir(cmp.Or(dir, filepath.Join(t.base(), "file")))
	}
	dialog.AskPath(t, "New file, or folder with / at the end", t.short(dir+sep), func(typed string) {
		path, folder := t.full(typed), strings.HasSuffix(typed, "/") || strings.HasSuffix(typed, sep)
		t.run(v, "Making it", job.Create{Path: path, Folder: folder}, func() {
			t.choosePath(path)
			if !folder {
				t.Buffers().Open(document.Request{Path: path}, location.Place{})
			}
		})
	})
}

func (t *tree) rename(v *view.View) {
	from, _ := t.subject(v)
	if from == "" {
		t.Say("This text has no file yet.")
		return
	}
	if t.refuses(from) {
		return
	}
	dialog.AskPath(t, "Rename to", t.short(from), func(typed string) {
		to := t.full(typed)
		if strings.HasSuffix(typed, "/") {
			to = filepath.Join(to, filepath.Base(from))
		}
		t.run(v, "Renaming", job.Rename{From: from, To: to}, func() {
			t.setOpen(to, t.isOpen(from))
			t.choosePath(to)
		})
	}).SelectName()
}

func (t *tree) delete(v *view.View) {
	path, isDir := t.subject(v)
	if path == "" {
		t.Say("This text has no file yet.")
		return
	}
	if t.refuses(path) {
		return
	}
	question := "Delete " + t.short(path)
	if isDir {
		question += sep + " and all that is in it"
	}
	if t.Env().FolderAt(path) != nil {
		question += ", for everyone? What is shared can be restored."
	} else {
		question += "? This cannot be undone."
	}
	dialog.Confirm(t, question, func() {
		doomed := slices.DeleteFunc(slices.Clone(t.Buffers().All()), func(b *view.Buffer) bool {
			return b.Doc.File().Dirty() || !strings.HasPrefix(b.Doc.Path()+sep, path+sep)
		})
		t.run(v, "Deleting", job.Delete{Path: path}, func() {
			t.deleted = &deletion{path: path, buffers: doomed}
			if !slices.ContainsFunc(t.Buffers().All(), func(b *view.Buffer) bool { return !slices.Contains(doomed, b) }) {
				t.deleted.standIn = t.Buffers().Open(document.Request{}, location.Place{})
			}
		})
	})
}

// A deletion is done on disk, and its buffers are still to be closed.
type deletion struct {
	path    string
	buffers []*view.Buffer
	standIn int // the number of the empty text that is awaited, since the editor needs one buffer
}

// finishDeletion closes the buffers that are still open, once another is there to stay.
func (t *tree) finishDeletion() {
	d := t.deleted
	if d == nil || d.standIn != 0 {
		return
	}
	t.deleted = nil
	for _, b := range d.buffers {
		if open := t.Buffers().All(); len(open) > 1 && slices.Contains(open, b) {
			t.Buffers().Close(b, false)
		}
	}
	t.Say("Deleted %s.", t.short(d.path))
}
