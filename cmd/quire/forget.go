package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"quire/ui"
)

func forgetCommand() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "forget PATH",
		Short: "Erase a file's history and recordings",
		Long:  "Erase a file's history, its last position, and the recording of every run that opened it, from this machine.\nThe file itself stays, and so does what a relay or other people have. For a folder, it erases the history of its share.",
		Args:  arguments(0, "FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			env := environment()
			env.Warn = nil // what is wrong with a history does not matter once it is erased
			if env.StateDir == "" {
				return noHistory(args[0])
			}
			paths, found, err := env.Forget(args[0], force)
			if err != nil {
				return err
			}
			for _, path := range paths {
				traced, err := ui.Forget(env.StateDir, path)
				if err != nil {
					return fmt.Errorf("the history of %s is erased, but not every recording: %w", args[0], err)
				}
				found = found || traced
			}
			if !found {
				return fmt.Errorf("%s has no history or recordings on this machine; check its name", args[0])
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Erased the history and recordings of %s.\n", printable(args[0]))
			return err
		},
	}
	cmd.Flags().BoolVar(&force, "force", false, "erase unsaved or unsent edits, and the link, too")
	return cmd
}
