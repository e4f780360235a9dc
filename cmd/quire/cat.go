package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"quire/internal/document"
	"quire/internal/host"
	"quire/piece"
)

func catCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "cat FILE|LINK",
		Short: "Print the current text",
		Long:  "Print the current text, unsaved edits included, as UTF-8 without a byte order mark.\nOf a .quire file, print the words without markup.",
		Args:  arguments(0, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" || looksLikeLink(args[0]) {
				link, err := linkOf(args[0])
				if err != nil {
					return err
				}
				shared, err := download(cmd.Context(), link)
				if err != nil {
					return err
				}
				return printText(cmd.OutOrStdout(), shared.Text())
			}
			doc, done, err := peek(args[0], false)
			if err != nil {
				return err
			}
			defer done()
			return printText(cmd.OutOrStdout(), doc.Text())
		},
	}
}

// peek reads a file that must exist, or have unsaved text. It passes on what the
// editor would warn of.
func peek(path string, history bool) (*document.Document, func(), error) {
	doc, done, err := host.Peek(environment(), path, history)
	if err != nil {
		return nil, nil, err
	}
	if doc.Missing() && !doc.Unsaved() {
		done()
		return nil, nil, fmt.Errorf("there is no file %s; check its name", path)
	}
	for _, notice := range doc.Notices() {
		if notice.Problem {
			complain(errors.New(notice.Text))
		}
	}
	return doc, done, nil
}

func printText(w io.Writer, text piece.Text) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	if _, err := text.WriteTo(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
