package editor

import (
	"slices"

	"quire/ui/internal/input"
	"quire/ui/internal/widget"
)

// A command is one row of the table that feeds the keys, the hints and the palette.
type command struct {
	name  string // what the settings call it; never changes
	title string
	keys  []input.Key // the first is the one that is shown
	hint  string      // a word for the line of hints, if it belongs there
	menu  string      // its letter in the format menu, if it belongs there
	moves bool        // it only moves the cursor or the screen
	run   func(*Editor)
}

type keys = []input.Key

func commands() []command {
	return slices.Concat(fileCommands(), editCommands(), formatCommands(), historyCommands(), shareCommands(), []command{
		{name: "palette", title: "Command palette", keys: keys{"Ctrl+P", "Ctrl+E", "F10"}, hint: "Commands", run: (*Editor).palette},
	}, moving(moveCommands()))
}

func moving(commands []command) []command {
	for i := range commands {
		commands[i].moves = true
	}
	return commands
}

func bind(commands []command) map[input.Key]*command {
	bound := make(map[input.Key]*command, 2*len(commands))
	for i := range commands {
		for _, key := range commands[i].keys {
			bound[key] = &commands[i]
		}
	}
	return bound
}

func (e *Editor) run(c *command) {
	v := e.view
	v.lastRun, v.run = v.run, noRun
	v.lastGoals, v.goals = v.goals, nil
	c.run(e)
}

// keyOf returns how to reach a command, for a message.
func (e *Editor) keyOf(name string) string {
	c := e.commands[slices.IndexFunc(e.commands, func(c command) bool { return c.name == name })]
	if len(c.keys) == 0 && name != "palette" {
		return e.keyOf("palette") + ", " + c.title
	}
	return firstKey(c)
}

func firstKey(c command) string {
	if len(c.keys) == 0 {
		return ""
	}
	return string(c.keys[0])
}

func (e *Editor) palette() {
	items := make([]widget.Item, len(e.commands))
	for i, c := range e.commands {
		items[i] = widget.Item{Label: c.title, Detail: firstKey(c)}
		if len(c.keys) == 0 && c.menu != "" {
			items[i].Detail = e.keyOf("format-menu") + " " + c.menu
		}
	}
	e.pick("Commands", items, func(i int) { e.run(&e.commands[i]) })
}
