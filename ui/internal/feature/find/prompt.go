package find

import (
	"slices"

	"quire/layout"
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
	case p.stage == askingQuery && (name == "find-case" || name == "find-word" || name == "find-regexp"):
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
		if !p.matched && p.Jobs().Awaited() == nil {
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

// An option is a switch of the query, at the right of the prompt.
type option struct {
	label, command string
	on             bool
	x              int
}

// options returns those that are shown, and the column where they start.
func (p *finder) options() (shown []option, end int) {
	width := p.Env().Screen.Width
	end = width
	for _, o := range slices.Backward([]option{
		{label: "Alt+C case", command: "find-case", on: p.query.Case},
		{label: "Alt+W word", command: "find-word", on: p.query.Word},
		{label: "Alt+R regexp", command: "find-regexp", on: p.query.Regexp},
	}) {
		if p.stage == askingQuery && (o.on || width >= 76+layout.Width(p.field.Text())/2) {
			end -= len(o.label) + 2
			o.x = end + 1
			shown = append(shown, o)
		}
	}
	return shown, end
}

// Draw implements [editor.Overlay].
func (p *finder) Draw(f *render.Frame) {
	r := f.BottomRow()
	f.Fill(r, screen.Style{})
	options, end := p.options()
	for _, o := range options {
		look := f.Theme.Hint
		if o.on {
			look = f.Theme.Selection
		}
		f.Print(o.x, r.Y, r.W, o.label, look)
	}
	end = f.Outcome(p.status, end)
	if p.stage != askingEach {
		f.Prompt(p.field.Prompt, end)
		return
	}
	f.ProblemAbove()
	f.Print(1, r.Y, end, "Replace this one? (y, n, a for all, Esc)", f.Theme.Question)
}
