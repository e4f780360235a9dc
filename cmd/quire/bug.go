package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"quire/ui"
)

func bugCommand() *cobra.Command {
	var o ui.BugOptions
	cmd := &cobra.Command{
		Use:   "bug",
		Short: "Pack the latest run into a file that replays it",
		Long: "Pack the latest run's recording into one file, and say what private matter that holds.\n" +
			"It never holds a link's secret or your token. Nothing is sent anywhere.",
		Example: "  quire bug --scrub -o crash.jsonl",
		Args:    arguments(0),
		RunE: func(*cobra.Command, []string) error {
			lines, err := ui.Bug(o)
			for _, line := range lines {
				fmt.Println(printable(line))
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&o.Path, "output", "o", "", "write to this `BUNDLE` (default quire-bug.jsonl)")
	cmd.Flags().BoolVar(&o.Scrub, "scrub", false, "turn letters into x and digits into 0, in text, typing, names and paths")
	return cmd
}
