package share

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/share/report"
	"quire/internal/text/location"
	"quire/ui/internal/dialog"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

func (s *share) startFolder(v *view.View) {
	if s.Env().FolderOf(v) != nil {
		s.copyLink(v, nil)
		return
	}
	dir := cmp.Or(s.Env().Project, s.Env().Start.Dir)
	s.awaitDialog(v, "Listing the folder", job.Survey{Dir: dir}, func(preview *job.ProjectNews) {
		dialog.Confirm(s, fmt.Sprintf("Share %s? %s", dir, strings.Join(preview.Lines, "  ")), func() {
			s.askReach(func(reach document.Reach) {
				s.await(v, "Uploading", job.ShareFolder{Dir: dir, Reach: reach}, func(*job.ProjectNews) {
					s.Env().Project, s.showFolderLink = dir, true
				})
			})
		})
	})
}

func (s *share) askLink(v *view.View) {
	prompt := dialog.Ask(s, "Link", "", func(typed string) {
		if _, err := wire.ParseLink(typed); s.Fail(err) {
			return
		}
		dialog.AskPath(s, "Keep it at (empty for its own name)", "", func(path string) { s.join(v, job.Join{Link: typed, Path: path}) }).EmptyOK = true
	})
	prompt.Secret = true
}

func (s *share) join(v *view.View, task job.Join) {
	waiting := dialog.Waiting(s)
	s.await(v, "Joining", task, func(news *job.ProjectNews) {
		switch {
		case len(news.Paths) > 0 && !waiting():
			s.Fail(fmt.Errorf("not joined, since this is different here: %s. Join again to choose a side", listed(news.Paths)))
		case len(news.Paths) > 0:
			s.askSide(v, task, news.Paths)
		case news.Folder:
			s.Env().Project = news.Path
		default:
			s.Buffers().Open(document.Request{Path: news.Path}, location.Place{})
		}
	})
}

func (s *share) askSide(v *view.View, task job.Join, differ []string) {
	items := []widget.Item{
		{Label: "Do not join"},
		{Label: "Take the shared text", Detail: "mine stays in the history"},
		{Label: "Send mine", Detail: "for everyone"},
	}
	dialog.Choose(s, "Different here: "+listed(differ), items, func(i int) {
		task.Side = document.Side(i)
		if task.Side != document.Neither {
			s.join(v, task)
		}
	})
}

// listed names the first of some files, and counts the rest.
func listed(paths []string) string {
	if len(paths) == 1 {
		return paths[0]
	}
	return fmt.Sprintf("%s and %d more", paths[0], len(paths)-1)
}

func (s *share) hearFolder(news *report.News) {
	if len(news.Status.People) > 0 {
		s.showFolderLink = false
	}
	switch status := news.Status; {
	case s.Message().Problem || len(news.Notices) > 0:
	case status.State == participant.Unshared && status.Reason != "":
		s.Fail(fmt.Errorf("the folder %s is no longer shared: %s", filepath.Base(status.Root), status.Reason))
	case len(news.Transfers) == 1:
		s.Say("%s %s.", cmp.Or(news.Transfers[0].By, "A peer"), news.Transfers[0])
	case len(news.Transfers) > 1:
		s.Say("%s %s, and other files changed.", cmp.Or(news.Transfers[0].By, "A peer"), news.Transfers[0])
	}
}

func (s *share) undelete(v *view.View) {
	folder := s.Env().FolderOf(v)
	if folder == nil {
		s.Say("Only a shared folder keeps its deleted files.")
		return
	}
	root := folder.Root
	s.awaitDialog(v, "Listing them", job.Deleted{Root: root}, func(news *job.ProjectNews) {
		if len(news.Paths) == 0 {
			s.Say("No file has been deleted.")
			return
		}
		dialog.Pick(s, "Restore", itemsOf(news.Paths), func(i int) { s.restore(v, root, news.Paths[i]) })
	})
}

func (s *share) restore(v *view.View, root, name string) {
	s.await(v, "Restoring", job.Undelete{Root: root, Name: name}, func(news *job.ProjectNews) {
		if len(news.Paths) > 0 {
			s.Say("Restored %s.", listed(news.Paths))
		}
	})
}

func (s *share) paused() *report.Status {
	if i := slices.IndexFunc(s.Env().Folders, func(f report.Status) bool { return f.Pause.Kind != report.NotPaused }); i >= 0 {
		return &s.Env().Folders[i]
	}
	return nil
}

func (s *share) askAgain(*view.View) {
	s.answered = report.Pause{}
	if s.paused() == nil {
		s.Say("No folder is paused.")
	}
}

// askAboutPause puts the question of a paused folder, once, and withdraws one that no longer stands.
func (s *share) askAboutPause() {
	folder := s.paused()
	if s.question != nil && s.Overlay() == s.question && (folder == nil || folder.Pause != s.answered) {
		s.Show(nil)
	}
	if folder == nil {
		s.answered = report.Pause{}
		return
	}
	if folder.Pause == s.answered || s.Overlay() != nil {
		return
	}
	root, v := folder.Root, s.View()
	s.answered = folder.Pause
	agree := func() { s.await(v, "Sending", job.Agree{Root: root}, func(*job.ProjectNews) {}) }
	q := &dialog.Question{Text: fmt.Sprintf("Sharing is paused: %s. ", folder.Pause), Yes: agree}
	switch folder.Pause.Kind {
	case report.BranchSwitched:
		if folder.Pause.Rebase {
			q.Text += "Send the files as they are to everyone? n: stay paused until you finish it."
		} else {
			q.Text += "Send this branch's files to everyone? n: stay paused until you switch back."
		}
	case report.Stashed:
		q.Text += "Take them from everyone? n: stay paused until git stash pop."
	case report.FilesLost:
		q.Text += "Delete them for everyone? n: bring them back."
		q.No = func() { s.restore(v, root, "") }
	default:
		s.Fail(fmt.Errorf("sharing is paused: %s. Put it back, or open it in its new place", folder.Pause))
		return
	}
	s.question = q
	q.Show(s)
	q.AwaitPause()
}
