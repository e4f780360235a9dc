// Package looks changes the settings for this run, and opens their file. It has no
// state: the settings are the editor's.
package looks

import (
	"errors"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/text/location"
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
	settings := &h.Env().Settings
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
			{Name: "settings", Title: "Open the settings", Run: func(*view.View) { openSettings(h) }},
		}...),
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

func openSettings(h editor.Host) {
	path := h.Env().Start.SettingsPath
	if path == "" {
		h.Fail(errors.New("there is no folder for the settings; set HOME or XDG_CONFIG_HOME"))
		return
	}
	h.Buffers().Open(document.Request{Path: path, Private: true}, location.Place{}) // they may hold a token
	h.Say("These settings apply the next time Quire starts.")
}
