package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"quire/collab/wire"
)

func linkCommand() *cobra.Command {
	var view bool
	cmd := &cobra.Command{
		Use:   "link FILE",
		Short: "Print a shared file's link",
		Args:  arguments(0, "FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			doc, done, err := environment().Peek(args[0], false)
			if err != nil {
				return err
			}
			defer done()
			link, err := wire.ParseLink(doc.Share().Link())
			switch {
			case err != nil:
				return fmt.Errorf("%s is not shared; share it with quire share", args[0])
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
