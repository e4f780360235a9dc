package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/document"
	"quire/internal/text/history"
	"quire/piece"
)

func catCommand() *cobra.Command {
	var at string
	cmd := &cobra.Command{
		Use:   "cat FILE|LINK",
		Short: "Print the current text, or an earlier one",
		Long:  "Print the current text, unsaved edits included, as UTF-8 without a byte order mark.\nOf a .quire file, print the words without markup.\n\n" + versionHelp,
		Args:  arguments(0, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("at") {
				return withHistory(cmd.Context(), args[0], mayBeEarlier(at), func(t history.Lineage) error {
					n, err := versionOf(t, at, time.Now())
					if err != nil {
						return err
					}
					return printText(cmd.OutOrStdout(), t.Text(n))
				})
			}
			if givesLink(args[0]) {
				shared, err := downloadOf(cmd.Context(), args[0])
				if err != nil {
					return err
				}
				return printText(cmd.OutOrStdout(), shared.Text())
			}
			doc, done, err := peek(args[0], false)
			if err != nil {
				return err
			}
			err = printText(cmd.OutOrStdout(), doc.Text())
			done()
			return notingLastSync(err, args[0])
		},
	}
	cmd.Flags().StringVar(&at, "at", "", "print an earlier `VERSION`")
	return cmd
}

func downloadOf(ctx context.Context, arg string) (*document.Download, error) {
	link, err := linkOf(arg)
	if err != nil {
		return nil, err
	}
	return download(ctx, link)
}

// peek reads a file that must exist, or have unsaved text or the history that
// is asked for.
func peek(path string, past bool) (*document.Document, func(), error) {
	doc, done, err := environment().Peek(path, past)
	if err != nil {
		return nil, nil, err
	}
	if doc.File().Missing() && !doc.File().Unsaved() && (!past || !doc.Journal().Exists()) {
		done()
		return nil, nil, fmt.Errorf("there is no file %s; check its name", path)
	}
	return doc, done, nil
}

func printText(w io.Writer, text piece.Text) error {
	out := newListing(w)
	if !out.terminal {
		if _, err := text.WriteTo(out); err != nil {
			return err
		}
		return out.Flush()
	}
	lines := bufio.NewReader(io.NewSectionReader(text, 0, int64(text.Len())))
	for {
		line, err := lines.ReadString('\n')
		if line != "" {
			out.line(strings.TrimSuffix(line, "\n"))
		}
		if errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return errors.Join(err, out.Flush())
		}
	}
}
