package feature_test

import (
	"slices"
	"testing"

	"quire/internal/app/prefs"
	"quire/internal/document/filesync"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
)

func settingsBench(t *testing.T) *bench {
	b := newBench(t, "a", "a")
	b.Env().Start.SettingsPath = "/home/config.toml"
	b.fromPalette("Open the settings")
	b.arrives("config.toml")
	return b
}

func TestSavedSettingsApplyAtOnce(t *testing.T) {
	b := settingsBench(t)
	save := func(read job.Settings) []editor.Effect {
		b.press("x", "Ctrl+S")
		b.saveEnds(2, filesync.Done, "")
		return b.answer(job.News{Settings: &read})
	}
	changed := prefs.Defaults()
	changed.Mouse, changed.LineNumbers, changed.Keys = false, false, map[string]string{"Ctrl+F": "help"}
	effects := save(job.Settings{Editor: &changed, Later: []string{"name"}})
	b.shows("The settings are applied. From the next start: name.")
	if !slices.Contains(effects, editor.Effect(editor.Mouse{})) || b.View().Gutter != 0 || b.Commands().NameOf("Ctrl+F") != "help" {
		t.Errorf("the effects are %v, and the screen:\n%s", effects, b.grid)
	}
	save(job.Settings{Problem: "Broken."})
	b.shows("Broken. The settings stay as they were.")
	save(job.Settings{Editor: new(prefs.Defaults()), Problem: "A slip."})
	b.shows("A slip. The rest is applied.")
	b.press("Ctrl+F")
	b.wantPrompt("Find:")
}

func TestSettingsApplyWhenSavedOnClosing(t *testing.T) {
	b := settingsBench(t)
	b.press("x", "Ctrl+W", "y")
	b.saveEnds(2, filesync.Done, "")
	b.answer(job.News{Settings: &job.Settings{Editor: new(prefs.Defaults())}})
	b.wantPanes("a*")
	b.shows("The settings are applied.")
}
