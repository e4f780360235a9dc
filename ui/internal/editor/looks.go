package editor

import (
	"errors"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/ui/internal/theme"
	"quire/ui/internal/widget"
)

func lookCommands() []command {
	flip := func(name, title string, key keys, flag func(*prefs.Editor) *bool) command {
		return command{name: name, title: title + ", on or off", keys: key, run: func(e *Editor) {
			*flag(&e.settings) = !*flag(&e.settings)
			e.say("%s: %s.", title, onOff(*flag(&e.settings)))
			e.do(Mouse{e.settings.Mouse})
		}}
	}
	return []command{
		flip("wrap", "Wrap long lines", keys{"Alt+Z"}, func(s *prefs.Editor) *bool { return &s.Wrap }),
		flip("line-numbers", "Line numbers", nil, func(s *prefs.Editor) *bool { return &s.LineNumbers }),
		flip("whitespace", "Visible white space", nil, func(s *prefs.Editor) *bool { return &s.Whitespace }),
		flip("scroll-bar", "Scroll bar", nil, func(s *prefs.Editor) *bool { return &s.ScrollBar }),
		flip("syntax", "Syntax colours", nil, func(s *prefs.Editor) *bool { return &s.Highlight }),
		flip("auto-indent", "Automatic indent", nil, func(s *prefs.Editor) *bool { return &s.AutoIndent }),
		flip("mouse", "Mouse", nil, func(s *prefs.Editor) *bool { return &s.Mouse }),
		{name: "theme", title: "Choose a theme", run: (*Editor).pickTheme},
		{name: "settings", title: "Open the settings", run: (*Editor).openSettings},
	}
}

func (e *Editor) openSettings() {
	if e.start.SettingsPath == "" {
		e.fail(errors.New("the settings have no place; set HOME or XDG_CONFIG_HOME"))
		return
	}
	e.open(document.Request{Path: e.start.SettingsPath, Private: true}, Place{}) // they may hold a token
	e.say("What you save here holds from the next start.")
}

func (e *Editor) pickTheme() {
	var items []widget.Item
	for _, name := range prefs.Themes() {
		items = append(items, widget.Item{Label: name})
	}
	e.pick("Theme", items, func(i int) {
		e.settings.Theme = items[i].Label
		e.theme = theme.New(e.start.Colors, e.settings.Theme)
	}).intent = ForList
}
