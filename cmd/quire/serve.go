package main

import (
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"quire/server"
)

func serveCommand() *cobra.Command {
	var config server.Config
	var tokenFile string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run a relay",
		Long:  "Run a relay. It stores and passes on the edits of shared files, and cannot read them.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if config.Data == "" {
				if config.Data, err = defaultRelayData(); err != nil {
					return err
				}
			}
			if cmd.Flags().Changed("token-file") {
				if config.Token, err = readRelayToken(tokenFile); err != nil {
					return err
				}
			}
			return runRelay(cmd, config)
		},
	}
	cmd.Flags().StringVar(&config.Listen, "listen", server.DefaultListen, "listen on `ADDR`; port 0 picks a free one")
	cmd.Flags().StringVar(&config.Data, "data", "", "keep the documents in `DIR` (default $XDG_STATE_HOME/quire/relay)")
	cmd.Flags().StringVar(&tokenFile, "token-file", "", "let only those who know the token in `FILE` create documents")
	return cmd
}

func runRelay(cmd *cobra.Command, config server.Config) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	config.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	relay, err := server.Listen(config)
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintln(cmd.OutOrStdout(), "listening on", relay.URL())
	<-ctx.Done()
	stop() // a second signal kills
	return relay.Close()
}

func defaultRelayData() (string, error) {
	state := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(state) {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("no folder for the relay's data (%w); name one with --data", err)
		}
		state = filepath.Join(home, ".local", "state")
	}
	return filepath.Join(state, "quire", "relay"), nil
}

// readRelayToken refuses an empty token, which would leave the relay open to all.
func readRelayToken(path string) (string, error) {
	const longest = 1024
	content, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the token (%w); check --token-file", err)
	}
	token := strings.TrimSpace(string(content))
	if token == "" || len(token) > longest {
		return "", fmt.Errorf("%s must hold a token of 1 to %d bytes; write one to it", path, longest)
	}
	return token, nil
}
