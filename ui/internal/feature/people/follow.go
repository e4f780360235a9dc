package people

import (
	"slices"

	"quire/internal/document"
	"quire/internal/share/report"
	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

func (p *people) follow(v *view.View, who person) {
	if folder := p.Env().FolderOf(v); folder != nil {
		p.State = State{Following: who.Key, Root: folder.Root}
	} else if peer, _ := v.Doc.Share().People().CursorOf(who.Key); peer != nil {
		v.Following, v.ShowCursor, v.Centre = who.Key, false, true
	}
}

// hear ends the following at any key or click, as the editor does within a file.
func (p *people) hear(event *editor.Event) {
	if m := event.Mouse; event.Key != "" || event.Paste != nil || m != nil && m.Action == input.Press {
		p.State = State{}
	}
	if o := event.Opened; o != nil && p.Following != 0 && o.Opening.Path == p.Asked {
		p.giveBack()
		p.Borrowed = o.ID
	}
}

// giveBack closes the file that was opened only to follow, so that tabs do not pile up.
func (p *people) giveBack() {
	for _, b := range p.Buffers().All() {
		if b.ID == p.Borrowed && b != p.View().Buffer && b.Doc.Share().Unsent() == 0 {
			p.Buffers().Close(b, false)
			p.Borrowed = 0
			return
		}
	}
}

// keepFollowing brings the file of the person who is followed on screen.
func (p *people) keepFollowing() {
	folder := p.Env().FolderAt(p.Root)
	if p.Following == 0 || p.Overlay() != nil {
		return
	}
	i := -1
	if folder != nil {
		i = slices.IndexFunc(folder.People, func(who report.Person) bool { return who.Key == p.Following })
	}
	if i < 0 {
		p.State = State{}
		p.Say("The person that you followed has left.")
		return
	}
	path, all := pathOf(folder, folder.People[i]), p.Buffers().All()
	open := slices.IndexFunc(all, func(b *view.Buffer) bool { return b.Doc.Path() == path })
	switch {
	case folder.People[i].Path == "":
	case open >= 0:
		v := p.Panes().ViewOf(all[open])
		p.Panes().Focus(v)
		v.Following, v.ShowCursor, p.Asked = p.Following, false, ""
		p.giveBack()
	case path != p.Asked:
		p.Asked = path
		p.Buffers().Open(document.Request{Path: path}, location.Place{})
	}
}
