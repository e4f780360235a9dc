package find

import (
	"quire/ui/internal/dialog"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
)

// point handles a gesture. Those above the prompt are the text's, and a press there closes it.
func (p *finder) point(event input.Event) {
	m := *event.Mouse
	options, end := p.options()
	keys, inside := p.field.KeysFor(render.BeforeOutcome(p.Env().Screen, p.status, end), m)
	if !inside {
		if m.Action == input.Press {
			p.close()
		}
		p.Keyboard().ToText(event)
		return
	}
	for _, o := range options {
		if m.Clicks() && o.x <= m.X && m.X < o.x+len(o.label) {
			keys = p.Commands().Named(o.command).Keys
			if len(keys) == 0 { // the settings have freed its key, so no macro can have it
				p.toggle(o.command)
			}
			keys = keys[:min(len(keys), 1)]
		}
	}
	if p.stage != askingEach {
		dialog.Press(p, keys...)
	}
}
