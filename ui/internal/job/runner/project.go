package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"quire/collab/wire"
	"quire/internal/document/form"
	"quire/internal/share/foldersync"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
	"quire/ui/internal/job"
)

func (r *Runner) inProject(ctx context.Context, task job.Task) (news *job.ProjectNews, err error) {
	w := r.Workspace
	if w == nil {
		return nil, errors.New("a private run shares nothing, and changes files only by saving")
	}
	defer w.Recheck()
	news = &job.ProjectNews{}
	switch t := task.(type) {
	case job.Create:
		err = create(t)
	case job.Rename:
		err = rename(w, t)
	case job.Delete:
		err = plain("delete", t.Path, os.RemoveAll(t.Path))
	case job.Threads:
		news.Threads, err = threadsIn(ctx, w, t.Dir)
	case job.Survey:
		preview, failure := w.Survey(t.Dir)
		news.Lines, err = preview.Describe(), failure
	case job.ShareFolder:
		err = shareFolder(ctx, w, t)
	case job.Join:
		return join(ctx, w, t)
	case job.Unshare:
		err = withShare(w, t.Path, func(s workspace.Share) error {
			if t.End {
				return s.Stop(ctx)
			}
			return workspace.Leave(ctx, s)
		})
	case job.People:
		err = withShare(w, t.Path, func(s workspace.Share) (err error) {
			news.Lines, err = workspace.Others(ctx, s)
			return err
		})
	case job.Remove:
		err = withShare(w, t.Path, func(s workspace.Share) error {
			removal, err := workspace.Remove(ctx, s, t.Name)
			news.Lines = []string{removal.String()}
			return err
		})
	default:
		news.Paths, err = inFolder(w, task)
	}
	return news, err
}

// inFolder does the tasks that need the folder which this process runs.
func inFolder(w *workspace.Workspace, task job.Task) (paths []string, err error) {
	switch t := task.(type) {
	case job.Agree:
		err = w.InFolder(t.Root, func(f *foldersync.Folder) error { return f.Agree(false) })
	case job.Deleted:
		err = w.InFolder(t.Root, func(f *foldersync.Folder) error {
			paths = f.Deleted()
			return nil
		})
	case job.Undelete:
		err = w.InFolder(t.Root, func(f *foldersync.Folder) (err error) {
			paths, err = f.Undelete(t.Name)
			return err
		})
	}
	return paths, err
}

// plain words an error without the system call.
func plain(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot %s %s: %w", verb, filepath.Base(path), cmp.Or(errors.Unwrap(err), err))
}

func create(t job.Create) error {
	if t.Folder {
		return plain("make", t.Path, os.MkdirAll(t.Path, 0o777))
	}
	if err := os.MkdirAll(filepath.Dir(t.Path), 0o777); err != nil {
		return plain("make", t.Path, err)
	}
	file, err := os.OpenFile(t.Path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return plain("make", t.Path, err)
	}
	return file.Close()
}

func rename(w *workspace.Workspace, t job.Rename) error {
	if form.IsQuire(t.From) != form.IsQuire(t.To) {
		return errors.New("a .quire file is read differently from any other, so use Save as or Export")
	}
	old, err := os.Lstat(t.From)
	if there, absent := os.Lstat(t.To); err == nil && absent == nil && !os.SameFile(old, there) {
		return fmt.Errorf("there is a %s already; choose another name", filepath.Base(t.To))
	}
	if err == nil {
		err = os.MkdirAll(filepath.Dir(t.To), 0o777)
	}
	dir, name := filepath.Split(t.To)
	if err == nil { // a document's journal is found by its resolved path, and this one is as the user typed it
		dir, err = textfile.OS{}.Resolve(cmp.Or(dir, "."))
	}
	if err == nil {
		err = os.Rename(t.From, t.To)
	}
	if err == nil {
		w.Renamed(t.From, filepath.Join(dir, name))
	}
	return plain("rename", t.From, err)
}

func withShare(w *workspace.Workspace, path string, use func(workspace.Share) error) error {
	s, err := w.OpenShare(path, false, workspace.FolderHooks{})
	if err != nil {
		return err
	}
	defer s.Close()
	return use(s)
}

func shareFolder(ctx context.Context, w *workspace.Workspace, t job.ShareFolder) error {
	s, err := w.ShareFolder(ctx, t.Dir, t.Reach, syncer.Options{Tell: func(string) {}})
	if err != nil {
		return fmt.Errorf("not shared: %w", err)
	}
	s.Close()
	w.OpenFolder(t.Dir)
	return nil
}

func join(ctx context.Context, w *workspace.Workspace, t job.Join) (*job.ProjectNews, error) {
	link, err := wire.ParseLink(t.Link)
	if err != nil {
		return nil, err
	}
	path, err := w.JoinLink(ctx, link, workspace.JoinOptions{Path: t.Path, Side: t.Side, Progress: func(int) {}, Tell: func(string) {}})
	if differ, ok := errors.AsType[*foldersync.DifferError](err); ok {
		return &job.ProjectNews{Path: path, Paths: slices.Concat(differ.Changed, differ.OnlyHere)}, nil
	} else if errors.Is(err, store.ErrOtherText) {
		return &job.ProjectNews{Path: path, Paths: []string{filepath.Base(path)}}, nil
	} else if err != nil {
		return nil, err
	}
	if link.IsFolder() {
		path = w.OpenFolder(path)
	}
	return &job.ProjectNews{Path: path, Folder: link.IsFolder()}, nil
}
