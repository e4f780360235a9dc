package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func linkCommand() *cobra.Command {
	var view bool
	cmd := &cobra.Command{
		Use:   "link PATH",
		Short: "Print the link of a shared file or folder",
		Args:  arguments(0, "DIR or FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			link, err := environment().LinkOf(args[0])
			switch {
			case err != nil:
				return err
			case view:
				link = link.View()
			case !link.CanEdit():
				return fmt.Errorf("%s was joined by a view-only link; add --view to print that", args[0])
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), link)
			return err
		},
	}
	cmd.Flags().BoolVar(&view, "view", false, "print the link that can read but not change")
	return cmd
}
