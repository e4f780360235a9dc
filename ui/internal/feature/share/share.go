// Package share shares a file or a folder, and shows its link and the state of its connection.
//
// Its state is, for each buffer, whether it waits to be shared and whether its link is on
// show; whether a folder's is; and the pause of a folder that the user has been asked about.
package share

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/share/report"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

var errNotShared = errors.New("this file is not shared")

type share struct {
	editor.Host
	buffers view.Each[*view.Buffer, sharing]

	showFolderLink bool // until someone comes, or Esc
	answered       report.Pause
	question       *dialog.Question // about a pause, while it is on screen
}

type sharing struct {
	waiting  *document.Reach // for the save under way to end
	showLink bool            // until someone comes, or Esc
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	s := &share{Host: h, buffers: view.Each[*view.Buffer, sharing]{}, showFolderLink: h.Env().Start.ShowLink}
	return editor.Feature{
		Name: "share",
		Commands: editor.Together.Of([]editor.Command{
			{Name: "share", Title: "Share this file", Run: s.start},
			{Name: "share-folder", Title: "Share this folder", Run: s.startFolder},
			{Name: "join", Title: "Join a link", Run: s.askLink},
			{Name: "copy-link", Title: "Copy the link", Run: func(v *view.View) { s.copyLink(v, nil) }},
			{Name: "copy-comment-link", Title: "Copy the comment link", Run: s.copyCommentLink},
			{Name: "copy-view-link", Title: "Copy the view-only link", Run: func(v *view.View) { s.copyLink(v, wire.Link.View) }},
			{Name: "undelete", Title: "Restore a deleted file", Run: s.undelete},
			{Name: "resume-sharing", Title: "Resume a paused folder", Run: s.askAgain},
			{Name: "remove-person", Title: "Remove a person", Run: s.remove},
			{Name: "leave-share", Title: "Leave this share", Run: s.leave},
			{Name: "stop-sharing", Title: "Stop sharing", Run: s.stop},
		}...),
		Handle: s.hear,
		Cancel: func(v *view.View) { s.buffers.Of(v.Buffer).showLink, s.showFolderLink = false, false },
		Update: func() {
			s.resume()
			s.askAboutPause()
		},
		BufferClosed: s.buffers.Drop,
		Status:       s.status,
		Note:         s.note,
		State:        editor.Keep(s.saveState, s.restoreState),
	}
}

func (s *share) hear(event *editor.Event) {
	for _, b := range s.Buffers().All() {
		if o := event.Opened; o != nil && o.ID == b.ID {
			s.buffers.Of(b).showLink = o.ShowLink
		}
	}
	if event.Folder != nil {
		s.hearFolder(event.Folder)
	}
}

// askReach asks who is to reach a new link, unless the settings name a relay.
func (s *share) askReach(then func(document.Reach)) {
	if s.Env().Start.Relay {
		then(document.Reach{})
		return
	}
	items := []widget.Item{
		{Label: "This machine", Detail: "while Quire is open"},
		{Label: "This network", Detail: "while Quire is open"},
		{Label: "A relay", Detail: "anywhere, at any time"},
	}
	dialog.Choose(s, "Who should reach it?", items, func(i int) {
		if i < 2 {
			then(document.Reach{LAN: i == 1})
			return
		}
		dialog.Ask(s, "The relay's address", "", func(url string) {
			if _, err := (wire.Link{}).WithRelay(url); !s.Fail(err) {
				then(document.Reach{Relay: url})
			}
		})
	})
}

func (s *share) start(v *view.View) {
	if v.Doc.Share() != nil {
		s.copyLink(v, nil)
		s.buffers.Of(v.Buffer).showLink = true
		return
	}
	if _, saving := v.Doc.File().Saver().Progress(); !saving && s.Fail(notShared(v.Doc.Shareable())) {
		return
	}
	s.askReach(func(reach document.Reach) { s.buffers.Of(v.Buffer).waiting = &reach })
}

func notShared(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("not shared: %w", err)
}

// resume shares the files that wait for it, unless they are being saved.
func (s *share) resume() {
	for _, b := range s.Buffers().All() {
		state := s.buffers.Of(b)
		if _, saving := b.Doc.File().Saver().Progress(); saving || state.waiting == nil {
			continue
		}
		state.showLink = !s.Fail(notShared(b.Doc.StartSharing(*state.waiting)))
		state.waiting = nil
	}
}

// sharedPath returns the file or folder of the share that a view is in. If there is none, it says so.
func (s *share) sharedPath(v *view.View) (path string, shared bool) {
	if folder := s.Env().FolderOf(v); folder != nil {
		return folder.Root, true
	}
	if v.Doc.Share() == nil {
		s.Fail(errNotShared)
	}
	return v.Doc.Path(), v.Doc.Share() != nil
}

// await runs a task on a share while the user waits.
func (s *share) await(v *view.View, label string, task job.Task, then func(*job.ProjectNews)) {
	s.Jobs().Await(v, label, task, func(news job.News, _ *editor.Running) { then(cmp.Or(news.Project, &job.ProjectNews{})) })
}

// awaitDialog is await for an answer that opens a dialog, so keys wait for it.
func (s *share) awaitDialog(v *view.View, label string, task job.Task, then func(*job.ProjectNews)) {
	s.Keyboard().HoldFor(dialog.Await(s, v, label, task, func(news job.News) { then(cmp.Or(news.Project, &job.ProjectNews{})) }))
}

func (s *share) stop(v *view.View) {
	path, shared := s.sharedPath(v)
	if !shared {
		return
	}
	dialog.Confirm(s, "End the link for everyone? They keep their copies.", func() {
		if s.Env().FolderOf(v) == nil {
			s.Fail(v.Doc.StopSharing())
			return
		}
		s.await(v, "Ending the link", job.Unshare{Path: path, End: true}, func(*job.ProjectNews) { s.Say("The link has ended. The files stay here.") })
	})
}

func (s *share) leave(v *view.View) {
	path, shared := s.sharedPath(v)
	if !shared {
		return
	}
	dialog.Confirm(s, "Stop sharing "+filepath.Base(path)+" on this machine? You keep the files and their history, and the others go on.", func() {
		s.await(v, "Leaving", job.Unshare{Path: path}, func(*job.ProjectNews) { s.Say("You have left the share. %s stays here.", filepath.Base(path)) })
	})
}

func (s *share) remove(v *view.View) {
	path, shared := s.sharedPath(v)
	if !shared {
		return
	}
	s.awaitDialog(v, "Asking the relay", job.People{Path: path}, func(news *job.ProjectNews) {
		if len(news.Lines) == 0 {
			s.Say("Nobody else has joined with the edit link.")
			return
		}
		dialog.Pick(s, "Remove", itemsOf(news.Lines), func(i int) {
			stay := append([]string{"you"}, slices.Delete(slices.Clone(news.Lines), i, i+1)...)
			question := fmt.Sprintf("Remove %s? The share moves to a new link. These stay: %s.", news.Lines[i], strings.Join(stay, ", "))
			dialog.Confirm(s, question, func() {
				s.await(v, "Moving the share", job.Remove{Path: path, Name: news.Lines[i]}, func(done *job.ProjectNews) {
					s.Say("%s", strings.Join(done.Lines, " "))
				})
			})
		})
	})
}

func itemsOf(labels []string) []widget.Item {
	items := make([]widget.Item, len(labels))
	for i, label := range labels {
		items[i].Label = label
	}
	return items
}

// State is the feature's part of a checkpoint.
type State struct {
	ShowLink       []bool // for each buffer
	ShowFolderLink bool
	Answered       report.Pause `json:",omitzero"`
}

func (s *share) saveState() State {
	state := State{ShowFolderLink: s.showFolderLink, Answered: s.answered}
	for _, b := range s.Buffers().All() {
		state.ShowLink = append(state.ShowLink, s.buffers.Of(b).showLink)
	}
	return state
}

func (s *share) restoreState(state State) {
	s.showFolderLink, s.answered = state.ShowFolderLink, state.Answered
	for i, b := range s.Buffers().All() {
		s.buffers.Of(b).showLink = i < len(state.ShowLink) && state.ShowLink[i]
	}
}
