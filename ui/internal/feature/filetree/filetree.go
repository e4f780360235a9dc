// Package filetree shows a folder's files beside the text, and opens, makes, renames and
// deletes them. In a shared folder it shows who is in which file.
//
// Its state is the folder, which of those in it are open, their listings, the chosen row,
// and whether the tree is shown and has the keyboard. The shell lists the open folders, and
// again whenever they change.
package filetree

import (
	"path/filepath"
	"slices"
	"strings"

	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

// State is the feature's part of a checkpoint.
type State struct {
	Root           string `json:",omitempty" scrub:"path"`
	Project        string `json:",omitempty" scrub:"path"` // the last that was asked for
	Shown, Focused bool
	Open           []string         `json:",omitempty" scrub:"path"`
	Listings       []editor.Listing `json:",omitempty"`
	Chosen         string           `json:",omitempty" scrub:"path"`
	Index, Top     int              // of the chosen row, and of the first on screen
	Revealed       string           `json:",omitempty" scrub:"path"` // the file that was last on screen
}

type tree struct {
	editor.Host
	State
	rows    []row // nil when they must be worked out again
	browsed []string
	deleted *deletion
}

// A row is a file or a folder, or a note that there are more.
type row struct {
	path  string
	name  string
	depth int
	isDir bool
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	t := &tree{Host: h}
	return editor.Feature{
		Name: "tree",
		Commands: editor.Files.Of([]editor.Command{
			{Name: "tree", Title: "File tree", Keys: editor.Keys{"Alt+T"}, Hint: "Files", HintIf: t.hinted, Run: t.toggle},
			{Name: "make-file", Title: "Make a file or folder", Run: t.make},
			{Name: "rename-file", Title: "Rename or move the file", Run: t.rename},
			{Name: "delete-file", Title: "Delete the file", Run: t.delete},
		}...),
		Handle: t.hear, Intercept: t.intercept, Update: t.update, Draw: t.draw, Note: t.note,
		Busy:  func() bool { return t.deleted != nil },
		State: editor.Keep(func() State { return t.State }, func(s State) { t.State = s }),
	}
}

func (t *tree) hinted(*view.View) bool { return t.Root != "" }

// toggle shows the tree and gives it the keyboard, or if it has that, hides it.
func (t *tree) toggle(v *view.View) {
	if t.Root == "" {
		t.Root = t.Env().Start.Dir
		if folder := t.Env().FolderOf(v); folder != nil {
			t.Root = folder.Root
		}
	}
	if t.Root == "" {
		t.Say("There is no working folder to show.")
		return
	}
	t.Shown, t.Focused = !t.Focused, !t.Focused
}

func (t *tree) hear(event *editor.Event) {
	// Another feature may take the click before the tree is offered it.
	if m := event.Mouse; m != nil && m.Clicks() && t.Overlay() == nil && !t.Panes().SidebarArea(t.Env().Screen).Contains(m.X, m.Y) {
		t.Focused = false
	}
	if l := event.Listing; l != nil {
		t.Listings = append(slices.DeleteFunc(t.Listings, func(old editor.Listing) bool { return old.Dir == l.Dir }), *l)
		t.rows = nil
	}
	if o, d := event.Opened, t.deleted; o != nil && d != nil && o.ID == d.standIn {
		d.standIn = 0 // the user did not ask for it, so the keyboard stays where it is
	} else if o != nil && o.Failure == "" && (o.ID > t.Env().Start.Files || o.Opening.Path != "" || len(o.Opening.Journal.Records) > 0) {
		t.adoptProject(false)
		t.Focused = false
	}
	if event.Folder != nil && t.Project != "" {
		t.adoptProject(true)
	}
}

// adoptProject shows the folder that the user has asked for, or its new place, if that is news.
func (t *tree) adoptProject(moved bool) {
	if project := t.Env().Project; project != t.Project {
		was := t.State
		t.State, t.rows = State{Root: project, Project: project, Shown: project != "", Focused: project != ""}, nil
		if moved { // the user may be typing
			t.Shown, t.Focused = was.Shown, was.Focused
		}
	}
}

func (t *tree) update() {
	t.finishDeletion()
	t.adoptProject(false)
	width := t.Env().Screen.Width
	t.Panes().Sidebar = 0
	if t.Shown {
		t.Panes().Sidebar = min(max(width/4, 24), 36, width/2)
		t.reveal(t.View().Doc.Path())
		t.keepChoice()
	}
	var wanted []string
	if t.Shown {
		wanted = append(wanted, t.Root)
		for _, r := range t.allRows() {
			if r.isDir && t.isOpen(r.path) {
				wanted = append(wanted, r.path)
			}
		}
	}
	if !slices.Equal(wanted, t.browsed) {
		t.browsed = wanted
		t.Do(editor.Browse{Dirs: wanted})
	}
}

func (t *tree) isOpen(dir string) bool { return slices.Contains(t.Open, dir) }

func (t *tree) setOpen(dir string, open bool) {
	t.Open, t.rows = slices.DeleteFunc(t.Open, func(other string) bool { return other == dir }), nil
	if open {
		t.Open = append(t.Open, dir)
	}
}

func (t *tree) holds(path string) bool {
	return t.Root != "" && strings.HasPrefix(path, strings.TrimSuffix(t.Root, sep)+sep)
}

const sep = string(filepath.Separator)

// reveal chooses a file that has come on screen.
func (t *tree) reveal(path string) {
	if path != t.Revealed {
		t.Revealed = path
		t.choosePath(path)
	}
}

// choosePath opens the folders above a path. Its row is chosen once it is listed.
func (t *tree) choosePath(path string) {
	if !t.holds(path) {
		return
	}
	for dir := filepath.Dir(path); t.holds(dir) && dir != t.Root; dir = filepath.Dir(dir) {
		t.setOpen(dir, true)
	}
	t.Chosen = path
}

// keepChoice keeps the chosen file chosen while rows come and go.
func (t *tree) keepChoice() {
	rows := t.allRows()
	if t.Index < len(rows) && t.Index >= 0 && rows[t.Index].path == t.Chosen {
		return
	}
	if i := slices.IndexFunc(rows, func(r row) bool { return r.path == t.Chosen }); i >= 0 {
		t.choose(i)
	}
	t.Index = max(0, min(t.Index, len(rows)-1))
}

// choose chooses a row, and scrolls to it.
func (t *tree) choose(i int) {
	rows, height := t.allRows(), max(1, t.listArea().H)
	if len(rows) > 0 {
		t.Index = max(0, min(i, len(rows)-1))
		t.Chosen, t.Top = rows[t.Index].path, max(min(t.top(), t.Index), t.Index-height+1)
	}
}

func (t *tree) chosen() (row, bool) {
	if rows := t.allRows(); 0 <= t.Index && t.Index < len(rows) && rows[t.Index].path != "" {
		return rows[t.Index], true
	}
	return row{}, false
}

func (t *tree) allRows() []row {
	if t.rows == nil {
		t.rows = t.appendRows([]row{}, t.Root, 0)
	}
	return t.rows
}

func (t *tree) appendRows(rows []row, dir string, depth int) []row {
	i := slices.IndexFunc(t.Listings, func(l editor.Listing) bool { return l.Dir == dir })
	if i < 0 || depth > len(t.Open) {
		return rows
	}
	for _, entry := range t.Listings[i].Entries {
		path := filepath.Join(dir, entry.Name)
		rows = append(rows, row{path, entry.Name, depth, entry.IsDir})
		if entry.IsDir && t.isOpen(path) {
			rows = t.appendRows(rows, path, depth+1)
		}
	}
	if t.Listings[i].More {
		rows = append(rows, row{name: "… and more", depth: depth})
	}
	return rows
}
