package editor

import (
	"fmt"
	"maps"
	"slices"
	"sort"

	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

// A Command is one row of the table that feeds the keys, the hints, the palette,
// the help and the manual.
type Command struct {
	Name  string // what the settings call it; never changes
	Title string
	Group Group
	Keys  Keys // the first is the one that is shown
	Run   func(*view.View)

	Hint   string                // a word for the line of hints, if it belongs there
	HintIf func(*view.View) bool // if set, whether it belongs there now

	Menu   string    // the command that opens a menu which has this one
	Letter input.Key // its key in that menu

	Selects bool // it is a move with Shift
	InField bool // it also works in an overlay's field
	MayQuit bool // it may end the editor
	Palette bool // it offers every command, and so is the way to those with no key

	usual Keys // as its feature gave them
}

// Keys is a list of keys.
type Keys = []input.Key

// A Group is a heading in the help and the manual.
type Group int

// The groups, in their order there.
const (
	Files Group = iota
	Editing
	Finding
	Code
	Cursors
	Formatting
	Together
	Review
	History
	Looks
	Help
	Moving
)

func (g Group) String() string {
	return [...]string{"Files", "Editing", "Finding", "Code", "Cursors", "Formatting", "Together", "Review", "History", "Looks", "Help", "Moving"}[g]
}

// Of returns commands with their Group set.
func (g Group) Of(commands ...Command) []Command {
	for i := range commands {
		commands[i].Group = g
	}
	return commands
}

// Commands is the table of all that a user can do: by group, and within a group, in
// the order of the features.
type Commands struct {
	all   []*Command
	bound map[input.Key]*Command
}

func (t *Commands) add(commands []Command) {
	for i := range commands {
		c := &commands[i]
		c.usual = c.Keys
		at := sort.Search(len(t.all), func(i int) bool { return t.all[i].Group > c.Group })
		t.all = slices.Insert(t.all, at, c)
	}
}

// Bind gives keys the commands that the settings name, and tells mistake of each
// that it cannot. It takes back the bindings before.
func (t *Commands) Bind(bindings map[string]string, mistake func(key, words string)) {
	for _, c := range t.all {
		c.Keys = c.usual
	}
	for _, written := range slices.Sorted(maps.Keys(bindings)) {
		key, err := input.ParseKey(written)
		to := t.Named(bindings[written])
		if err != nil {
			mistake(written, err.Error())
			continue
		} else if to == nil && bindings[written] != "" {
			mistake(written, fmt.Sprintf("there is no command %q", bindings[written]))
			continue
		}
		for _, c := range t.all {
			c.Keys = slices.DeleteFunc(slices.Clone(c.Keys), func(k input.Key) bool { return k == key })
		}
		if to != nil {
			to.Keys = slices.Insert(to.Keys, 0, key)
		}
	}
	t.bound = make(map[input.Key]*Command, 2*len(t.all))
	for _, c := range t.all {
		for _, key := range c.Keys {
			t.bound[key] = c
		}
	}
}

// All returns the table, which is only to be read.
func (t *Commands) All() []*Command { return t.all }

// Named returns the command of a name, or nil.
func (t *Commands) Named(name string) *Command {
	return t.first(func(c *Command) bool { return c.Name == name })
}

func (t *Commands) first(fits func(*Command) bool) *Command {
	if i := slices.IndexFunc(t.all, fits); i >= 0 {
		return t.all[i]
	}
	return nil
}

// BoundTo returns a key's command, or nil.
func (t *Commands) BoundTo(key input.Key) *Command { return t.bound[key] }

// NameOf returns the name of a key's command, or "".
func (t *Commands) NameOf(key input.Key) string {
	if c := t.bound[key]; c != nil {
		return c.Name
	}
	return ""
}

// KeyOf returns how to reach the command of a name, for a message.
func (t *Commands) KeyOf(name string) string {
	switch c := t.Named(name); {
	case len(c.Keys) > 0:
		return string(c.Keys[0])
	case c.Palette:
		return ""
	default:
		return t.KeyOf(t.first(func(c *Command) bool { return c.Palette }).Name) + ", " + c.Title
	}
}

// WaysTo lists a command's keys, and its place in a menu.
func (t *Commands) WaysTo(c *Command) (ways []string) {
	for _, key := range c.Keys {
		ways = append(ways, string(key))
	}
	if c.Menu != "" {
		ways = append(ways, t.KeyOf(c.Menu)+" "+string(c.Letter))
	}
	return ways
}

// RunIn runs a command in a view, as its key would.
func (c *Command) RunIn(v *view.View) {
	v.StartCommand()
	c.Run(v)
}
