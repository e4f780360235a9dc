package dialog

import (
	"path/filepath"
	"strings"

	"quire/layout"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

const betweenChoices = "  "

// AskPath shows a prompt in which Tab completes a file's name.
func AskPath(h editor.Host, label, text string, accept func(path string)) *Prompt {
	home := h.Env().Start.Home
	p := Ask(h, label, text, func(path string) { accept(expand(path, home)) })
	p.Intent = editor.ForPath
	p.complete = func() {
		typed := p.field.Text()
		prefix := expand(typed, home)
		h.Keyboard().HoldFor(h.Jobs().Start(h.View(), job.Complete{Prefix: prefix}, func(news job.News, _ *editor.Running) {
			if p.field.Text() == typed && len(news.Paths) > 0 {
				p.offer(typed, prefix, news.Paths)
			}
		}))
	}
	return p
}

// SelectName selects the last part of the path, so that typing gives another name in the same folder.
func (p *Prompt) SelectName() {
	folder, _ := filepath.Split(p.field.Text())
	p.field.SelectFrom(len(folder))
}

// offer types as much as some paths have in common, and shows them if they are several.
func (p *Prompt) offer(typed, prefix string, paths []string) {
	common := paths[0]
	folder, _ := filepath.Split(prefix)
	for _, path := range paths {
		for !strings.HasPrefix(path, common) {
			common = common[:len(common)-1]
		}
		if len(paths) > 1 {
			p.choices = append(p.choices, strings.TrimPrefix(path, folder))
		}
	}
	added := strings.ToValidUTF8(strings.TrimPrefix(common, prefix), "")
	p.field.SetText(typed + added)
	p.stem = len(prefix) - len(folder) + len(added)
}

// chooseAt types the rest of a completion that is clicked. It reports whether the click was in their row.
func (p *Prompt) chooseAt(m input.Mouse) bool {
	if p.choices == nil || !m.Clicks() || m.Y != p.host.Env().Screen.StatusRow().Y {
		return false
	}
	x := 1
	for _, name := range p.choices {
		end := x + layout.Width(name)
		if x <= m.X && m.X < end && p.stem < len(name) {
			p.host.Keyboard().Press(input.Event{Paste: []byte(name[p.stem:])})
			break
		}
		x = end + len(betweenChoices)
	}
	return true
}

// expand replaces a leading ~, as a shell would have.
func expand(path, home string) string {
	if home != "" && (path == "~" || strings.HasPrefix(path, "~/")) {
		return home + path[1:]
	}
	return path
}
