package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"quire/ui"
)

func bugCommand() *cobra.Command {
	var o ui.BugOptions
	var list bool
	cmd := &cobra.Command{
		Use:   "bug",
		Short: "Pack a run into a file that replays it",
		Long: "Pack the recording of the latest run, or of an earlier one, into one file, and say what private data it holds.\n" +
			"It never holds a link's secret or your token. Nothing is sent anywhere.",
		Example: "  quire bug --scrub -o crash.jsonl\n  quire bug --list\n  quire bug --run 3",
		Args:    arguments(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			report := func() ([]string, error) { return ui.Bug(o) }
			switch chosen := cmd.Flags().Changed("run"); {
			case list && (chosen || o.Scrub || o.Path != ""):
				return usage("--list packs nothing, so it takes no other flag")
			case list:
				report = ui.KeptRuns
			case chosen && o.Run < 1:
				return usage("--run takes a number from quire bug --list; 1 is the latest")
			}
			lines, err := report()
			for _, line := range lines {
				fmt.Println(printable(line))
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&o.Path, "output", "o", "", "write to this `BUNDLE` (default quire-bug.jsonl)")
	cmd.Flags().BoolVar(&o.Scrub, "scrub", false, "turn letters into x and digits into 0, in text, typing, names and paths")
	cmd.Flags().BoolVar(&list, "list", false, "list the kept runs, the latest first")
	cmd.Flags().IntVar(&o.Run, "run", 0, "pack the run with this `NUMBER` in the list")
	return cmd
}
