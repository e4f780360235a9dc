package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"quire/internal/text/history"
)

type logEntry struct {
	N int `json:"n"`
	credit
	Inserted int      `json:"inserted"`
	Deleted  int      `json:"deleted"`
	Names    []string `json:"names,omitempty"`
}

func logCommand() *cobra.Command {
	var asJSON, all, earlier bool
	cmd := &cobra.Command{
		Use:   "log PATH|LINK",
		Short: "List the changes",
		Long:  "List the changes, oldest first, with the bytes that they inserted and deleted.\nChanges that one author made without a pause share a line. For a shared folder, it lists those of all its files.",
		Args:  arguments(0, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if c, err := folderHistory(cmd.Context(), args[0]); err != nil {
				return err
			} else if c != nil {
				return notingLastSync(printFolderLog(newListing(cmd.OutOrStdout()), c, asJSON, all), args[0])
			}
			return withHistory(cmd.Context(), args[0], earlier, func(l history.Lineage) error {
				out := newListing(cmd.OutOrStdout())
				for i := range l {
					printLog(out, l, i, asJSON, all)
				}
				return out.Flush()
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each change")
	cmd.Flags().BoolVar(&all, "all", false, "give each change a line of its own")
	cmd.Flags().BoolVar(&earlier, "earlier", false, "also list the history from before FILE was shared, or shared again, with numbers below 0")
	return cmd
}

// printLog lists history i of a lineage.
func printLog(out listing, l history.Lineage, i int, asJSON, all bool) {
	t, start := l[i], l.Start(i)
	pause := int64(history.Pause)
	if asJSON || all {
		pause = -1
	}
	names := map[int][]string{}
	for _, name := range t.Names() {
		names[name.Version] = append(names[name.Version], name.Text)
	}
	last := l.Present().Len()
	width := max(len(numberRange(last, last)), len(numberRange(l.Start(0), l.Start(0))))
	for _, g := range t.Groups(pause) {
		stamp := t.Stamp(g.Last)
		inserted, deleted := t.Size(g.First-1, g.Last)
		if asJSON {
			printJSON(out, logEntry{start + g.Last, creditOf(stamp), inserted, deleted, names[g.Last]})
			continue
		}
		numbers, what := strconv.Itoa(start+g.Last), fmt.Sprintf("+%d -%d", inserted, deleted)
		if g.Last == 0 {
			what = "base"
		} else if g.First < g.Last {
			numbers = numberRange(start+g.First, start+g.Last)
		}
		for _, name := range names[g.Last] {
			what += `  "` + printable(name) + `"`
		}
		out.line(fmt.Sprintf("%*s  %s  %s  %s", width, numbers, clockTime(stamp.Time), printable(stamp.Author.Name), what))
	}
}

// numberRange avoids a dash between numbers that have signs.
func numberRange(first, last int) string {
	if first < 0 {
		return fmt.Sprintf("%d..%d", first, last)
	}
	return fmt.Sprintf("%d-%d", first, last)
}
