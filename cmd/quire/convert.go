package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/richtext/convert"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/storage/textfile"
	"quire/internal/workspace"
)

func convertCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Convert between Word, HTML, Markdown, plain text and .quire, or to PDF",
		Long: "Convert IN, unsaved edits included, by the endings of the two names.\n" +
			"IN is a .quire, .docx, .html, Markdown or plain text file, or a link. OUT ends in .docx, .pdf, .html, .md,\n" +
			".txt or .quire, and is replaced if it exists. What it cannot hold is named on standard error.\n" +
			"PDF needs LibreOffice or Chromium.",
		Example: "  quire convert report.quire report.docx\n  quire convert notes.md notes.quire",
		Args:    arguments(0, "IN", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := convert.Check(args[0], args[1]); err != nil {
				return usageError{err}
			}
			return convertFile(cmd.Context(), convert.Job{From: args[0], To: args[1], Overwrite: true})
		},
	}
}

func convertFile(ctx context.Context, job convert.Job) error {
	ownFile := !givesLink(job.From) && !convert.IsWord(job.From)
	switch {
	case givesLink(job.From):
		shared, err := downloadOf(ctx, job.From)
		if err != nil {
			return err
		}
		job.From, job.Text = "shared "+filepath.Base(shared.Origin.Name), shared.Text()
	case ownFile:
		if err := checkSound(job.From); err != nil {
			return err
		}
		doc, done, err := peek(job.From, false)
		if err != nil {
			return err
		}
		defer done()
		job.Text, job.Records = doc.Text(), doc.Review().Export()
	}
	stop := working("Converting")
	loss, err := convert.Run(ctx, textfile.OS{}, job)
	stop()
	if err == nil {
		loss = remark.WithUnsettled(loss, job.To, job.Records)
	}
	if loss != "" {
		complain(errors.New(loss))
	}
	if err == nil && ownFile && convert.IsWord(job.To) {
		noteExport(job)
	}
	return err
}

// noteExport only tells of a failure, since the Word file is good without the way back.
func noteExport(job convert.Job) {
	_, err := workspace.Threads{Workspace: environment()}.Change(job.From, func(d *document.Document) error {
		if convert.Version(d.Text()) == convert.Version(job.Text) { // or else it is found in the history by its sum
			d.History().NoteExport(job.To)
		}
		return nil
	})
	if err != nil {
		tellAside("The export is not in the history, so only tracked changes could be brought back: " + err.Error() + ".")
	}
}

// checkSound refuses a .quire file that cannot be decoded. The editor opens a
// damaged one as plain text, whose markup would be converted as if it were words.
func checkSound(path string) error {
	if schema.KindOf(path) != schema.Quire {
		return nil
	}
	content, err := textfile.Read(textfile.OS{}, path)
	if content.Huge != nil {
		content.Huge.Close()
	}
	if err == nil && len(content.Data) > 0 {
		_, err = quirefile.Decode(content.Data)
	}
	if err != nil {
		return fmt.Errorf("cannot convert %s: %w", path, err)
	}
	return nil
}
