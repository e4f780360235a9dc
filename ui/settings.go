package ui

import (
	"cmp"

	"quire/internal/app/config"
	"quire/internal/storage/textfile"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// loadSettings is config.Load, with the mistakes in the keys, which only an editor can tell.
func loadSettings() config.Settings {
	settings := config.Load()
	if bindings := settings.Bindings(); len(bindings) > 0 {
		editor.New(editor.Start{}, feature.All()).Host().Commands().Bind(bindings, settings.Mistake)
	}
	for i, binding := range settings.Run {
		if _, err := input.ParseKey(binding.Key); err != nil || binding.Command == "" {
			settings.RunMistake(i, "each [[run]] needs a command and a key, such as \"F11\"")
		}
	}
	return settings
}

// reloadSettings reads the settings for an editor that started with others.
func reloadSettings(atStart config.Settings) *job.Settings {
	now := loadSettings()
	if now.Ignored {
		return &job.Settings{Problem: now.Problem}
	}
	return &job.Settings{Editor: &now.Editor, Problem: now.Problem, Later: now.NeedRestart(atStart)}
}

// settingsPath returns the path that the settings have as a document. They are often behind a link.
func settingsPath() string {
	path := config.Path()
	if path == "" {
		return ""
	}
	resolved, _ := textfile.OS{}.Resolve(path) // if this fails, opening them says why
	return cmp.Or(resolved, path)
}
