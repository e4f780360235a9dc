package filetree

import (
	"cmp"
	"path/filepath"
	"strings"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/text/location"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

const wheelRows = 3

func (t *tree) note(*view.View) editor.Note {
	if !t.Focused {
		return editor.Note{}
	}
	return editor.Note{Hints: []render.Hint{
		{Key: "Enter", Word: "Open"}, {Key: "^N", Word: "New"}, {Key: "F2", Word: "Rename"}, {Key: "Del", Word: "Delete"},
		{Key: "Esc", Word: "Text"}, {Key: "^Q", Word: "Quit"}, {Key: "^P", Word: "Commands"},
	}}
}

// intercept takes the mouse over the tree, and the keys while the tree has the keyboard.
func (t *tree) intercept(event input.Event) bool {
	switch {
	case !t.Shown || t.Overlay() != nil:
		return false
	case event.Mouse != nil:
		return t.mouse(*event.Mouse)
	case !t.Focused || event.Key == "Esc" && t.Jobs().Awaited() != nil:
		return false
	}
	was := t.Message()
	t.Tell(record.Notice{})
	if t.key(event.Key) {
		return true
	}
	t.Tell(was)
	c := t.Commands().BoundTo(event.Key)
	if c == nil || !c.Palette && (c.Group == editor.Editing || c.Group == editor.Formatting || c.Group == editor.Moving || c.Group == editor.Cursors) {
		return true // nothing edits a text that does not have the keyboard
	}
	t.Focused = c.Group != editor.Finding && c.Group != editor.History
	return false
}

func (t *tree) key(key input.Key) bool {
	r, _ := t.chosen()
	page := max(1, t.listArea().H-1)
	moves := map[input.Key]int{"Up": -1, "Down": 1, "PgUp": -page, "PgDn": page, "Home": -t.Index, "End": len(t.allRows())}
	if by, moving := moves[key]; moving {
		t.choose(t.Index + by)
		return true
	}
	switch key {
	case "Enter", " ", "Space":
		t.activate(r)
	case "Right":
		if r.isDir && !t.isOpen(r.path) {
			t.setOpen(r.path, true)
		} else if r.isDir {
			t.choose(t.Index + 1)
		}
	case "Left":
		if r.isDir && t.isOpen(r.path) {
			t.setOpen(r.path, false)
		} else if r.depth > 0 {
			t.Chosen = filepath.Dir(r.path)
		}
	case "Esc", "Tab":
		t.Focused = false
	case "Ctrl+N", "Insert":
		t.make(t.View())
	case "F2":
		t.rename(t.View())
	case "Delete":
		t.delete(t.View())
	default:
		return t.jump(key)
	}
	return true
}

// jump goes to the next name that starts with a typed letter.
func (t *tree) jump(key input.Key) bool {
	letter, typed := key.Text()
	rows := t.allRows()
	for n := 1; typed && n <= len(rows); n++ {
		if i := (t.Index + n) % len(rows); strings.HasPrefix(strings.ToLower(rows[i].name), strings.ToLower(letter)) {
			t.choose(i)
			return true
		}
	}
	if typed {
		t.Say("The file tree has the keyboard. Esc goes to the text.")
	}
	return typed
}

func (t *tree) activate(r row) {
	if r.isDir {
		t.setOpen(r.path, !t.isOpen(r.path))
	} else if r.path != "" {
		t.Buffers().Open(document.Request{Path: r.path}, location.Place{})
	}
}

func (t *tree) mouse(m input.Mouse) bool {
	list := t.listArea()
	if !t.Panes().SidebarArea(t.Env().Screen).Contains(m.X, m.Y) {
		return false
	}
	i := t.top() + m.Y - list.Y
	switch onRow := m.Y >= list.Y && i < len(t.allRows()); {
	case m.Action == input.WheelUp:
		t.Top = max(0, t.top()-wheelRows)
	case m.Action == input.WheelDown:
		t.Top = t.top() + wheelRows
	case m.Action != input.Press:
		return false // a drag from the text may pass over the tree
	case m.Button == input.RightButton:
		t.Focused = true
		if onRow {
			t.choose(i)
		}
		t.menu()
	case onRow:
		t.Focused = true
		t.choose(i)
		t.activate(t.allRows()[i])
	default:
		t.Focused = true
	}
	return true
}

func (t *tree) menu() {
	items := []widget.Item{{Label: "New file or folder"}, {Label: "Rename or move"}, {Label: "Delete"}}
	r, _ := t.chosen()
	dialog.Choose(t, cmp.Or(r.name, "Files"), items, func(i int) { []func(*view.View){t.make, t.rename, t.delete}[i](t.View()) })
}
