package ui

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/internal/richtext/convert"
	"quire/internal/storage/textfile"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
)

// export does an Export, and words its outcome for the status line.
func export(e editor.Export) *editor.Exported {
	loss, err := convert.Run(context.Background(), textfile.OS{}, convert.Job{From: e.From, To: e.To, Text: e.Text, Records: e.Records, Overwrite: e.Overwrite})
	converts := strings.EqualFold(filepath.Ext(e.From), ".docx") // it is being read, so the user has asked for no export
	done := "Exported "
	if converts {
		done = "Converted " + filepath.Base(e.From) + " to "
	}
	switch {
	case errors.Is(err, convert.ErrExists):
		return &editor.Exported{Exists: true}
	case err != nil && converts:
		return &editor.Exported{Notice: record.Notice{Text: phrase.Sentence(err.Error()), Problem: true}}
	case err != nil:
		return &editor.Exported{Notice: record.Notice{Text: "Not exported: " + err.Error(), Problem: true}}
	}
	return &editor.Exported{Notice: record.Notice{Text: strings.TrimSpace(done + filepath.Base(e.To) + ". " + remark.WithUnsettled(loss, e.To, e.Records))}}
}
