package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"quire/internal/richtext/convert"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/share/report"
	"quire/internal/storage/textfile"
)

func convertCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Convert a file to Word, HTML, Markdown, plain text or .quire",
		Long: "Convert IN, unsaved edits included, by the endings of the two names.\n" +
			"IN is a .quire, Markdown or plain text file. OUT ends in .docx, .html, .md, .txt or .quire,\n" +
			"and is replaced if it exists. What it cannot hold is named on standard error.",
		Example: "  quire convert report.quire report.docx\n  quire convert notes.md notes.quire",
		Args:    arguments(0, "IN", "OUT"),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := convert.Check(args[0], args[1]); err != nil {
				return usageError{err}
			}
			if err := checkSound(args[0]); err != nil {
				return err
			}
			doc, done, err := peek(args[0], false)
			if err != nil {
				return err
			}
			defer done()
			stop := working("Converting")
			loss, err := convert.Run(textfile.OS{}, convert.Job{From: args[0], To: args[1], Text: doc.Text(), Overwrite: true})
			stop()
			if loss != "" {
				complain(errors.New(loss))
			}
			if n := doc.Review().Open(); n > 0 && err == nil {
				tellAside(fmt.Sprintf("%s has the text without its %s.", args[1], report.Count(n, "open thread")))
			}
			return err
		},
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
