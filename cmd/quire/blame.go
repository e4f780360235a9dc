package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"quire/internal/text/history"
)

type blameEntry struct {
	Line int `json:"line"`
	credit
	Text string `json:"text"`
}

func blameCommand() *cobra.Command {
	var asJSON bool
	var at string
	cmd := &cobra.Command{
		Use:   "blame FILE|LINK",
		Short: "Print the author of each line",
		Long:  "Print each line with whoever last wrote in it, and when.\n\n" + versionHelp,
		Args:  arguments(0, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withHistory(cmd.Context(), args[0], true, func(t history.Lineage) (err error) {
				n := t.Present().Len()
				if cmd.Flags().Changed("at") {
					n, err = versionOf(t, at, time.Now())
					if err != nil {
						return err
					}
				}
				return printBlame(newListing(cmd.OutOrStdout()), t, n, asJSON)
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each line")
	cmd.Flags().StringVar(&at, "at", "", "blame an earlier `VERSION`")
	return cmd
}

func printBlame(out listing, t history.Lineage, n int, asJSON bool) error {
	text, blame, width := t.Text(n), t.Blame(n), 0
	for span := range blame.In(0, text.Len()) {
		width = min(max(width, utf8.RuneCountInString(span.Value.Author.Name)), 24)
	}
	lines := bufio.NewReaderSize(io.NewSectionReader(text, 0, int64(text.Len())), 64<<10)
	for number, pos := 1, 0; pos < text.Len(); number++ {
		line, err := lines.ReadString('\n')
		if err != nil && (line == "" || !errors.Is(err, io.EOF)) {
			return err
		}
		// Enter at the end of a line does not make that line one's own.
		words := strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r")
		stamp := blame.Latest(pos, pos+max(len(words), 1))
		pos += len(line)
		if asJSON {
			printJSON(out, blameEntry{number, creditOf(stamp), words})
		} else {
			out.line(fmt.Sprintf("%-*s  %s %5d  %s", width, printable(stamp.Author.Name), clockTime(stamp.Time), number, words))
		}
	}
	return out.Flush()
}
