// Package feature lists the editor's features. Each is a folder below this one, with
// its own state and commands, and none imports another.
package feature

import (
	"quire/ui/internal/editor"
	"quire/ui/internal/feature/answers"
	"quire/ui/internal/feature/clipboard"
	"quire/ui/internal/feature/code"
	"quire/ui/internal/feature/colours"
	"quire/ui/internal/feature/complete"
	"quire/ui/internal/feature/cursors"
	"quire/ui/internal/feature/export"
	"quire/ui/internal/feature/files"
	"quire/ui/internal/feature/filetree"
	"quire/ui/internal/feature/find"
	"quire/ui/internal/feature/format"
	"quire/ui/internal/feature/git"
	"quire/ui/internal/feature/help"
	"quire/ui/internal/feature/history"
	"quire/ui/internal/feature/hyphens"
	"quire/ui/internal/feature/jumps"
	"quire/ui/internal/feature/lines"
	"quire/ui/internal/feature/logs"
	"quire/ui/internal/feature/looks"
	"quire/ui/internal/feature/macro"
	"quire/ui/internal/feature/mouse"
	"quire/ui/internal/feature/moves"
	"quire/ui/internal/feature/news"
	"quire/ui/internal/feature/objects"
	"quire/ui/internal/feature/outline"
	"quire/ui/internal/feature/people"
	"quire/ui/internal/feature/pipe"
	"quire/ui/internal/feature/problems"
	"quire/ui/internal/feature/results"
	"quire/ui/internal/feature/review"
	"quire/ui/internal/feature/run"
	"quire/ui/internal/feature/share"
	"quire/ui/internal/feature/spelling"
	"quire/ui/internal/feature/tables"
	"quire/ui/internal/feature/tabs"
	"quire/ui/internal/feature/typing"
	"quire/ui/internal/feature/undo"
	"quire/ui/internal/feature/wordcount"
)

// All returns the features. Their order is that of their hooks, and of their commands
// within a group.
func All() []editor.Constructor {
	return []editor.Constructor{
		format.New,
		wordcount.New,
		outline.New,
		export.New,
		files.New, // after format and export, whose questions must come before a file closes
		tabs.New,
		results.New, // before mouse, and before run, which Esc stops without closing its output
		mouse.New,
		undo.New,
		clipboard.New,
		typing.New,
		lines.New,
		complete.New,
		code.New,
		problems.New,
		run.New,
		pipe.New,
		macro.New,
		filetree.New, // after macro, which must see the keys that the tree takes
		find.New,
		answers.New,
		logs.New,
		cursors.New,
		share.New,
		people.New,
		review.New,
		news.New,
		tables.New, // after review, whose hints come first
		objects.New,
		history.New,
		looks.New,
		help.New,
		moves.New,
		jumps.New,
		git.New,
		colours.New,
		spelling.New,
		hyphens.New,
	}
}
