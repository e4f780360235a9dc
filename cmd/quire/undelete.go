package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
)

func undeleteCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "undelete PATH",
		Short: "Bring back a deleted file of a shared folder",
		Long: "Bring back a deleted file of a shared folder, for everyone, and sync.\n" +
			"If PATH is a folder, it means the files in it that are missing here, or else those that were deleted last.",
		Args: arguments(0, "PATH"),
		RunE: func(cmd *cobra.Command, args []string) error {
			env := environment()
			root := env.SharedFolder(args[0])
			if root == "" {
				return fmt.Errorf("%s is in no shared folder; quire cat --at prints a version of a single file", args[0])
			}
			s, err := env.OpenShare(root, false, workspace.FolderHooks{})
			if err != nil {
				return err
			}
			defer s.Close()
			paths, err := s.(*workspace.FolderDriver).Restore(cmd.Context(), args[0], syncer.Options{Tell: tellAside})
			out := newListing(cmd.OutOrStdout())
			for _, path := range paths {
				out.line(path)
			}
			return cmp.Or(err, out.Flush())
		},
	}
}
