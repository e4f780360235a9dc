package ui

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"quire/internal/document/record"
	"quire/internal/richtext/convert"
	"quire/internal/storage/textfile"
	"quire/ui/internal/editor"
)

// export does an Export, and words its outcome for the status line.
func export(e editor.Export) *editor.Exported {
	loss, err := convert.Run(context.Background(), textfile.OS{}, convert.Job{From: e.From, To: e.To, Text: e.Text, Records: e.Records, Overwrite: e.Overwrite})
	switch {
	case errors.Is(err, convert.ErrExists):
		return &editor.Exported{Exists: true}
	case err != nil:
		return &editor.Exported{Notice: record.Notice{Text: "Not exported: " + err.Error(), Problem: true}}
	}
	return &editor.Exported{Notice: record.Notice{Text: strings.TrimSpace("Exported " + filepath.Base(e.To) + ". " + loss)}}
}
