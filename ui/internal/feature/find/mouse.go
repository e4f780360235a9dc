package find

import (
	"quire/ui/internal/dialog"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
)

// point handles a gesture. Those above the prompt are the text's, and a press there closes it.
func (p *finder) point(event input.Event) {
	m := *event.Mouse
	end, command := p.Env().Screen.Width, ""
	if p.stage == askingQuery {
		_, end = p.options(p.field.Text())
		command = p.switchAt(&m, p.field.Text())
	}
	keys, inside := p.field.KeysFor(render.BeforeOutcome(p.Env().Screen, p.status, end), m)
	if !inside {
		if m.Action == input.Press {
			p.close()
		}
		p.Keyboard().ToText(event)
		return
	}
	if command != "" {
		keys = p.Commands().Named(command).Keys
		if len(keys) == 0 { // the settings have freed its key, so no macro can have it
			p.toggle(command)
		}
		keys = keys[:min(len(keys), 1)]
	}
	if p.stage != askingEach {
		dialog.Press(p, keys...)
	}
}
