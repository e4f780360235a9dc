package find

import (
	"slices"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// Handle implements [editor.Overlay].
func (p *finder) Handle(event input.Event) {
	name, cancels := p.Commands().NameOf(event.Key), dialog.Cancels(p, event)
	switch key := event.Key; {
	case p.Keyboard().Playing() && !p.matched && p.status != "" && (key == "Enter" || cancels):
		p.close()
		p.Fail(errNoMatch) // which stops the macro
	case cancels:
		p.close()
	case name == "save":
		p.close()
		p.Keyboard().ToText(event)
	case event.Mouse != nil:
		p.point(event)
	case p.stage == askingEach:
		p.answer(key)
	case key == "Enter" && p.replacing, key == "Tab" && p.replacing:
		p.nextStage()
	case p.stage == askingTemplate && (key == "Up" || key == "Down"):
		p.editField(event)
	case key == "Enter", key == "Down", name == "find", name == "find-next":
		p.act(goOn)
	case key == "Shift+Enter", key == "Up", name == "find-previous":
		p.act(goBack)
	case p.stage == askingQuery && name == "replace":
		p.replacing, p.field.Label = true, " Replace: "
	case p.stage == askingQuery && isSwitch(name):
		p.toggle(name)
	default:
		p.editField(event)
	}
}

func (p *finder) toggle(command string) {
	p.Commands().Named(command).Run(p.view)
	p.compile()
	p.search(p.origin.start(), false)
}

func (p *finder) editField(event input.Event) {
	before := p.field.Text()
	if _, typed := event.Key.Text(); p.offered && (typed || event.Paste != nil || event.Key == "Backspace") {
		p.field.SetText("")
	}
	if p.field.Handle(event) != widget.Ignored {
		p.offered = false
	}
	if p.stage == askingQuery && (p.field.Text() != before || p.status == "") {
		p.compile()
		p.search(p.origin.start(), false)
	}
}

func (p *finder) nextStage() {
	switch {
	case p.stage == askingTemplate:
		p.field.Remember(editor.ForText)
		p.stage, p.template, p.with = askingEach, p.field.Text(), p.field.Text()
		if !p.matched && !p.Jobs().Has(p.job) {
			p.exhausted()
		}
	case p.pattern != nil && !p.Fail(p.view.Editable()):
		if p.status == "" {
			p.search(p.origin.start(), false)
		}
		p.field.Remember(editor.ForText)
		p.stage, p.field, p.offered = askingTemplate, dialog.NewField(p, "With", " With: ", p.with), true
	}
}

func (p *finder) answer(key input.Key) {
	switch key {
	case "y", "Y", "Enter":
		p.act(replace)
	case "n", "N", "Down":
		p.act(goOn)
	case "Up":
		p.act(goBack)
	case "a", "A":
		p.replaceAll()
	}
}

// Traits implements [editor.Overlay].
func (p *finder) Traits() editor.Traits {
	return editor.Traits{Field: true, Intent: func(key input.Key, _ int64) editor.Intent {
		if p.stage == askingEach && slices.Contains([]input.Key{"y", "Y", "n", "N", "a", "A"}, key) {
			return editor.ForCommand
		}
		return editor.ForText
	}}
}

// Draw implements [editor.Overlay].
func (p *finder) Draw(f *render.Frame) {
	r, end := f.BottomRow(), f.Width
	f.Fill(r, screen.Style{})
	if p.stage == askingQuery {
		end = p.drawSwitches(f, p.field.Text())
	}
	end = f.Outcome(p.status, end)
	if p.stage != askingEach {
		f.Prompt(p.field.Prompt, end)
		return
	}
	f.ProblemAbove()
	f.Print(1, r.Y, end, "Replace this one? (y, n, a for all, Esc)", f.Theme.Question)
}
