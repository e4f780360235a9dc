package review

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"quire/internal/document"
	"quire/internal/review/threads"
	"quire/internal/text/location"
	"quire/ui/internal/dialog"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// list offers a file's threads, the open ones first. With no file, it offers the folder's.
func (r *review) list(v *view.View) {
	review := v.Doc.Review()
	all := slices.Concat(review.Where((*threads.Thread).IsOpen), review.Where(func(t *threads.Thread) bool { return t.Listed() && !t.IsOpen() }))
	if len(all) == 0 && (r.Env().Project != "" || r.Env().FolderOf(v) != nil) {
		r.listFolder(v)
		return
	} else if len(all) == 0 {
		r.sayNone(v, false)
		return
	}
	if review.Open() < len(all) {
		_ = v.Doc.History().Ask() // closed threads are placed only once that has been read
	}
	items := make([]widget.Item, len(all))
	for i, t := range all {
		line, _ := v.Doc.Text().LineAt(t.From)
		items[i] = widget.Item{Label: t.Summary(), Detail: fmt.Sprintf("line %d", line+1)}
		if !t.IsOpen() {
			items[i].Detail = t.Outcome()
		} else if t.Fit == threads.Gone {
			items[i].Detail += ", words gone"
		} else if t.Fit == threads.Outdated {
			items[i].Detail += ", words changed"
		}
	}
	dialog.Pick(r, fmt.Sprintf("Threads: %d open, %d closed", review.Open(), len(all)-review.Open()), items, func(i int) {
		switch t, err := still(v, all[i]); {
		case r.Fail(err):
		case t.Fit == threads.Unplaced:
			r.read(v, t)
		default:
			r.goTo(v, t)
			if !t.IsOpen() && t.Outcome() != "accepted" {
				r.Say("To open it again: %s.", r.Commands().KeyOf("reopen"))
			}
		}
	})
}

func (r *review) listFolder(v *view.View) {
	dir := cmp.Or(r.Env().Project, r.Env().Start.Dir)
	if folder := r.Env().FolderOf(v); folder != nil {
		dir = folder.Root
	}
	dialog.Await(r, v, "Reading the threads", job.Threads{Dir: dir}, func(news job.News) {
		if news.Project == nil || len(news.Project.Threads) == 0 {
			r.Say("No file in this folder has open threads.")
			return
		}
		all := news.Project.Threads
		items := make([]widget.Item, len(all))
		for i, t := range all {
			name, _ := filepath.Rel(dir, t.Path) // it is inside
			items[i].Label = fmt.Sprintf("%s:%d  %s", name, t.Line, t.Words)
		}
		dialog.Pick(r, phrase.Count(len(all), "open thread"), items, func(i int) {
			r.awaited = all[i].ID
			r.Buffers().Open(document.Request{Path: all[i].Path}, location.Place{Line: all[i].Line})
		})
	})
}
