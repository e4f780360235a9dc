package editor

import (
	"fmt"
	"maps"
	"slices"

	"quire/ui/internal/input"
	"quire/ui/internal/widget"
)

// A command is one row of the table that feeds the keys, the hints, the palette,
// the help and the manual.
type command struct {
	name    string // what the settings call it; never changes
	title   string
	group   string
	keys    []input.Key // the first is the one that is shown
	hint    string      // a word for the line of hints, if it belongs there
	menu    string      // its letter in the format menu, if it belongs there
	selects bool        // it is a move with Shift
	run     func(*Editor)
}

type keys = []input.Key

const (
	editingGroup    = "Editing"
	formattingGroup = "Formatting"
	movingGroup     = "Moving"
)

func commands() []command {
	group := func(name string, rows ...[]command) []command {
		all := slices.Concat(rows...)
		for i := range all {
			all[i].group = name
		}
		return all
	}
	return slices.Concat(
		group("Files", fileCommands(), paneCommands()),
		group(editingGroup, editCommands(), lineCommands()),
		group("Finding", findCommands()),
		group("Cursors", cursorCommands()),
		group(formattingGroup, formatCommands()),
		group("Together", shareCommands()),
		group("History", historyCommands()),
		group("Looks", lookCommands()),
		group("Help", []command{
			{name: "help", title: "Help", keys: keys{"F1"}, hint: "Help", run: func(e *Editor) { e.overlay = &help{} }},
			{name: "palette", title: "Command palette", keys: keys{"Ctrl+P", "Ctrl+E", "F10"}, hint: "Commands", run: (*Editor).palette},
		}),
		group(movingGroup, moveCommands()),
	)
}

// rebind gives keys the commands that the settings name, and tells mistake of
// each that it cannot.
func rebind(commands []command, bindings map[string]string, mistake func(key, words string)) {
	for _, written := range slices.Sorted(maps.Keys(bindings)) {
		key, err := input.ParseKey(written)
		to := slices.IndexFunc(commands, func(c command) bool { return c.name == bindings[written] })
		if err != nil {
			mistake(written, err.Error())
			continue
		} else if to < 0 && bindings[written] != "" {
			mistake(written, fmt.Sprintf("there is no command %q", bindings[written]))
			continue
		}
		for i := range commands {
			c := &commands[i]
			if c.keys = slices.DeleteFunc(slices.Clone(c.keys), func(k input.Key) bool { return k == key }); i == to {
				c.keys = slices.Insert(c.keys, 0, key)
			}
		}
	}
}

// CheckKeys tells mistake of each of the settings' keys that cannot be bound.
func CheckKeys(bindings map[string]string, mistake func(key, words string)) {
	if len(bindings) > 0 {
		rebind(commands(), bindings, mistake)
	}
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

// nameOf returns the name of a key's command, or "".
func (e *Editor) nameOf(key input.Key) string {
	if c := e.keys[key]; c != nil {
		return c.name
	}
	return ""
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
		items[i].Label = c.title
		if ways := e.waysTo(c); len(ways) > 0 {
			items[i].Detail = ways[0]
		}
	}
	e.pick("Commands", items, func(i int) { e.run(&e.commands[i]) }).intent = ForList
}
