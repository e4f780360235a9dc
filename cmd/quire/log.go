package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"quire/internal/richtext/formatdiff"
	"quire/internal/text/history"
)

type logOptions struct {
	asJSON, all bool
	search      string
}

// grouped reports whether one author's changes without a pause share a line.
func (o logOptions) grouped() bool { return !o.asJSON && !o.all }

// finish ends a log of so many rows. Only a search can have none.
func (o logOptions) finish(out listing, rows int) error {
	if rows == 0 {
		complain(fmt.Errorf("no change added or removed %q", o.search))
	}
	return out.Flush()
}

func logCommand() *cobra.Command {
	var o logOptions
	var earlier bool
	cmd := &cobra.Command{
		Use:   "log PATH|LINK",
		Short: "List the changes",
		Long: "List the changes, oldest first, with the bytes that they inserted and deleted, and the formats that they changed.\n" +
			"Changes that one author made without a pause share a line. For a shared folder, it lists those of all its files.",
		Args: arguments(0, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("search") && o.search == "" {
				return usage("--search needs some words")
			}
			out := newListing(cmd.OutOrStdout())
			if c, err := folderHistory(cmd.Context(), args[0]); err != nil {
				return err
			} else if c != nil {
				return notingLastSync(printFolderLog(out, c, o), args[0])
			}
			return withHistory(cmd.Context(), args[0], earlier, func(l history.Lineage) error {
				rows := 0
				for i := range l {
					rows += printLog(out, l, i, o)
				}
				return o.finish(out, rows)
			})
		},
	}
	cmd.Flags().BoolVar(&o.asJSON, "json", false, "print one JSON object for each change")
	cmd.Flags().BoolVar(&o.all, "all", false, "give each change a line of its own")
	cmd.Flags().StringVar(&o.search, "search", "", "list only the changes in which `WORDS` came or went")
	cmd.Flags().BoolVar(&earlier, "earlier", false, "also list the history from before FILE was shared, or shared again, with numbers below 0")
	return cmd
}

// printLog lists history i of a lineage, and returns the number of rows.
func printLog(out listing, l history.Lineage, i int, o logOptions) int {
	t, start, walker := l[i], l.Start(i), l[i].Walk()
	names := map[int][]string{}
	for _, name := range t.Names() {
		names[name.Version] = append(names[name.Version], name.Text)
	}
	last := l.Present().Len()
	width := max(len(numberRange(last, last)), len(numberRange(l.Start(0), l.Start(0))))
	row := func(g history.Group, found *history.Sighting) {
		r := logRow{first: start + g.First, last: start + g.Last, by: t.Stamp(g.Last), what: "base", names: names[g.Last], found: found}
		if g.Last > 0 {
			r.inserted, r.deleted = t.Size(g.First-1, g.Last)
			r.what, r.formats = r.sizes(), formatdiff.Between(walker, g.First-1, g.Last)
		}
		if o.asJSON {
			printJSON(out, r.entry())
		} else {
			out.line(r.line(width, o))
		}
	}
	if o.search != "" {
		sightings := t.Search(o.search)
		for _, s := range sightings {
			row(history.Group{First: s.Version, Last: s.Version}, &s)
		}
		return len(sightings)
	}
	pause := int64(-1)
	if o.grouped() {
		pause = history.Pause
	}
	groups := t.Groups(pause)
	for _, g := range groups {
		row(g, nil)
	}
	return len(groups)
}
