package rules

// A rule binds a folder and those below it, but for those with a rule of their own.
// They may import each other, and of our other packages only those in the folders
// of uses. A pure package may import only pure ones, so it reaches no clock, disk,
// network or randomness by any road.
type rule struct {
	folder string
	pure   bool
	uses   string // folders, with spaces between them
}

const (
	pure  = true
	shell = false

	core     = "piece layout undo collab "
	protocol = "collab/wire internal/protocol internal/app/guard "
	text     = core + "internal/text internal/richtext "
	document = text + "internal/document internal/review internal/protocol/session internal/app internal/share/report internal/language internal/proof "
	drawing  = "ui/internal/input ui/internal/screen ui/internal/widget ui/internal/theme ui/internal/phrase "
	editor   = document + drawing + "ui/internal/editing ui/internal/job ui/internal/view ui/internal/pane ui/internal/render ui/internal/editor "
	program  = document + "internal/share internal/storage internal/workspace internal/protocol server "
)

func table() []rule {
	return []rule{
		{"piece", pure, ""},
		{"layout", pure, "piece"},
		{"undo", pure, "piece"},
		{"collab", pure, "undo piece"},
		{"collab/peer", shell, document + protocol + "internal/share/roster internal/share/tree"},

		// These use nothing that knows a text, so neither a relay nor a client can read one.
		{"collab/wire", pure, ""},
		{"collab/client", shell, protocol},
		{"internal/protocol", pure, "collab/wire"},
		{"internal/protocol/transport", shell, protocol},
		{"server", shell, protocol},

		{"internal/app", pure, ""},
		{"internal/app/bounded", shell, ""},
		{"internal/app/child", shell, ""},
		{"internal/app/clipboard", shell, "internal/app"},
		{"internal/app/config", shell, "internal/app internal/text internal/language internal/proof"},
		{"internal/language", pure, "piece"},
		{"internal/language/lsp", shell, document},
		{"internal/proof", pure, text},
		{"internal/proof/hyphen", shell, "internal/app internal/proof"},
		{"internal/proof/speller", shell, "internal/app internal/proof"},
		{"internal/text", pure, core},
		{"internal/text/syntax", pure, "piece"},
		{"internal/richtext", pure, text},
		{"internal/richtext/convert", shell, program},
		{"internal/richtext/pdf", shell, text + "internal/app/child"},
		{"internal/richtext/internal/formattest", shell, text},
		{"internal/document", pure, document},
		{"internal/review", pure, document},
		{"internal/review/reviewlog", pure, document + "internal/share/roster internal/protocol/frame"},
		{"internal/share/report", pure, document},
		{"internal/share/tree", pure, core + "internal/protocol/frame"},
		{"internal/share/roster", pure, document + "internal/protocol/frame"},
		{"internal/share", shell, document + "internal/share internal/storage internal/protocol/frame"},
		{"internal/storage", shell, document + "internal/share/tree"},
		{"internal/workspace", shell, program},
		{"internal/workspace/syncer", pure, document},
		{"internal/dev", shell, program + "ui"},

		{"ui", shell, program + "ui"},
		{"ui/internal/input", pure, ""},
		{"ui/internal/screen", pure, "layout"},
		{"ui/internal/widget", pure, "layout ui/internal/input ui/internal/screen"},
		{"ui/internal/phrase", pure, "layout internal/share/report"},
		{"ui/internal/theme", pure, text + "internal/app " + drawing},
		{"ui/internal/editing", pure, text},
		{"ui/internal/guest", shell, document + "collab/peer internal/share/roster ui/internal/editing"},
		{"ui/internal/job", pure, document},
		{"ui/internal/job/runner", shell, program + "ui/internal/job"},
		{"ui/internal/view", pure, document + drawing + "ui/internal/editing"},
		{"ui/internal/pane", pure, document + drawing + "ui/internal/view"},
		{"ui/internal/render", pure, document + drawing + "ui/internal/view ui/internal/pane"},
		{"ui/internal/editor", pure, editor},
		{"ui/internal/dialog", pure, editor},
		{"ui/internal/matches", pure, editor},
		{"ui/internal/batch", pure, editor + "ui/internal/dialog"},
		{"ui/internal/annotator", pure, editor},
		{"ui/internal/feature", pure, editor + "ui/internal/dialog ui/internal/matches ui/internal/annotator ui/internal/batch collab/wire"},
		{"ui/internal/testing", shell, program + "ui internal/dev"},
		{"cmd", shell, program + "ui"},
	}
}

// exceptions lists what a pure folder may do all the same.
func exceptions() map[string]string {
	return map[string]string{
		"collab/wire imports crypto/rand":               "NewLink draws a secret, and no step function calls it",
		"internal/text/syntax uses context.WithTimeout": "only a job lexes, and its answer is an event",
	}
}

// ruleFor returns the innermost rule that binds a folder.
func ruleFor(folder string) (innermost rule, found bool) {
	for _, r := range table() {
		if within(folder, r.folder) && len(r.folder) > len(innermost.folder) {
			innermost, found = r, true
		}
	}
	return innermost, found
}
