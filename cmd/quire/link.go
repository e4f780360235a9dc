package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func linkCommand() *cobra.Command {
	var view, comment, threads, code bool
	cmd := &cobra.Command{
		Use:   "link PATH",
		Short: "Print the link of a shared file or folder",
		Args:  arguments(0, "DIR or FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case comment && (view || threads):
				return usage("choose one of --comment and --view")
			case threads && !view:
				return usage("--threads goes with --view")
			}
			link, err := environment().LinkOf(args[0])
			switch _, reviewed := link.Review(); {
			case err != nil:
				return err
			case comment && link.CanComment():
				link = link.Comment()
			case threads && !reviewed:
				return fmt.Errorf("%s was joined by a link to its text alone; leave out --threads to print that", args[0])
			case threads:
				link = link.ViewThreads()
			case view:
				link = link.View()
			case !link.CanComment():
				return fmt.Errorf("%s was joined by a view-only link; add --view to print that", args[0])
			case !link.CanEdit():
				return fmt.Errorf("%s was joined by a comment link; add --comment to print that", args[0])
			}
			if code {
				return printCode(cmd, link)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), link)
			return err
		},
	}
	cmd.Flags().BoolVar(&comment, "comment", false, "print the link that can read, comment and suggest")
	cmd.Flags().BoolVar(&view, "view", false, "print the link that can read but not change")
	cmd.Flags().BoolVar(&threads, "threads", false, "with --view: it reads the comments and suggestions too")
	cmd.Flags().BoolVar(&code, "qr", false, "also draw the link as a QR code, for a phone")
	return cmd
}
