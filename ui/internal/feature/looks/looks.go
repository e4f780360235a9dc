// Package looks changes the settings for this run, opens their file, and applies it when
// it is saved. Its state is whether such a save waits to be read: the settings are the editor's.
package looks

import (
	"quire/internal/app/prefs"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/phrase"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	settings, file := &h.Env().Settings, &settingsFile{Host: h}
	flip := func(name, title string, flag *bool, keys ...input.Key) editor.Command {
		return editor.Command{Name: name, Title: title + ", on or off", Keys: keys, Run: func(*view.View) {
			*flag = !*flag
			h.Say("%s: %s.", title, phrase.OnOff(*flag))
			h.Do(editor.Mouse{On: settings.Mouse})
		}}
	}
	return editor.Feature{
		Name: "looks",
		Commands: editor.Looks.Of([]editor.Command{
			flip("wrap", "Wrap long lines", &settings.Wrap, "Alt+Z"),
			flip("line-numbers", "Line numbers", &settings.LineNumbers),
			flip("whitespace", "Visible white space", &settings.Whitespace),
			flip("scroll-bar", "Scroll bar", &settings.ScrollBar),
			flip("syntax", "Syntax colours", &settings.Highlight),
			flip("auto-indent", "Automatic indent", &settings.AutoIndent),
			flip("mouse", "Mouse", &settings.Mouse),
			{Name: "theme", Title: "Choose a theme", Run: func(*view.View) { pickTheme(h) }},
			{Name: "settings", Title: "Open the settings", Run: file.open},
		}...),
		Handle: file.noteSave,
		Update: file.read,
		Busy:   func() bool { return file.stale },
	}
}

func pickTheme(h editor.Host) {
	var items []widget.Item
	for _, name := range prefs.Themes() {
		items = append(items, widget.Item{Label: name})
	}
	dialog.Choose(h, "Theme", items, func(i int) {
		env := h.Env()
		env.Settings.Theme = items[i].Label
		env.Theme = theme.New(env.Start.Colors, env.Settings.Theme)
	})
}
