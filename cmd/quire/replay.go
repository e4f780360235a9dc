package main

import (
	"github.com/spf13/cobra"

	"quire/ui"
)

func replayCommand() *cobra.Command {
	var options ui.ReplayOptions
	var shrink bool
	cmd := &cobra.Command{
		Use:   "replay BUNDLE",
		Short: "Run a recording again, and print its last screen",
		Long: "Run a recording again, with no terminal, disk writes or network, and print its last screen.\n" +
			"The exit code is 1 if it panics or differs from the recording. A bundle from another version of Quire\n" +
			"is not compared with its recording. quire bug makes a bundle.",
		Args: arguments(0, "BUNDLE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case shrink && options.Play:
				return usage("--shrink and --play do not go together")
			case shrink && options.ShrinkTo == "":
				return usage("--shrink needs -o OUT")
			case !shrink && options.ShrinkTo+options.Until != "":
				return usage("-o and --until need --shrink")
			}
			options.Bundle, options.Screen, options.Messages = args[0], cmd.OutOrStdout(), cmd.ErrOrStderr()
			return exited(ui.Replay(options))
		},
	}
	cmd.Flags().BoolVar(&options.Play, "play", false, "show it in the terminal, with pause, step and speed")
	cmd.Flags().BoolVar(&shrink, "shrink", false, "keep the fewest events that still panic")
	cmd.Flags().StringVar(&options.Until, "until", "", "with --shrink, keep those that still bring `TEXT` on screen")
	cmd.Flags().StringVarP(&options.ShrinkTo, "output", "o", "", "write the shrunken bundle to `OUT`")
	return cmd
}
