package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"quire/internal/app/bounded"
	"quire/internal/storage/journal"
	"quire/server"
)

func serveCommand() *cobra.Command {
	var config server.Config
	var tokenFile string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run a relay",
		Long: "Run a relay. It stores and passes on the edits of shared files, and cannot read them.\n" +
			"It also serves an editor to browsers. Their users must trust it not to change that.",
		Args: arguments(0),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if err := chooseStore(cmd, &config); err != nil {
				return err
			}
			// Unset shell variables must not turn TLS off.
			if flags := cmd.Flags(); (flags.Changed("tls-cert") || flags.Changed("tls-key")) && (config.TLSCert == "" || config.TLSKey == "") {
				return usage("--tls-cert and --tls-key go together, and each needs a file")
			}
			if err := config.Limits.Check(); err != nil {
				return usageError{err}
			}
			if cmd.Flags().Changed("token-file") {
				config.Token, err = readRelayToken(tokenFile)
				if err != nil {
					return err
				}
			}
			return runRelay(cmd, config)
		},
	}
	cmd.Flags().StringVar(&config.Listen, "listen", server.DefaultListen, "listen on `ADDR`; port 0 picks a free one")
	storeFlags(cmd, &config)
	limitFlags(cmd, &config.Limits)
	cmd.Flags().StringVar(&config.TLSCert, "tls-cert", "", "serve https with the PEM certificate chain in `FILE`")
	cmd.Flags().StringVar(&config.TLSKey, "tls-key", "", "the certificate's PEM private key is in `FILE`")
	cmd.Flags().BoolVar(&config.NoWeb, "no-web", false, "serve a plain page with no script, in place of the editor for browsers")
	cmd.Flags().StringVar(&tokenFile, "token-file", "", "let only those who know the token in `FILE` create documents")
	return cmd
}

func storeFlags(cmd *cobra.Command, config *server.Config) {
	cmd.Flags().StringVar(&config.Data, "data", "", "the relay's store is in `DIR` (default $XDG_STATE_HOME/quire/relay)")
	cmd.Flags().StringVar(&config.Postgres, "postgres", "", "the relay's store is in the PostgreSQL database at `URL`")
}

func chooseStore(cmd *cobra.Command, config *server.Config) (err error) {
	switch {
	case config.Data != "" && config.Postgres != "":
		return usage("give --data or --postgres, not both")
	case config.Postgres == "" && cmd.Flags().Changed("postgres"):
		// An unset shell variable must not start a second, empty store.
		return usage("--postgres needs a URL")
	case config.Data == "" && cmd.Flags().Changed("data"):
		return usage("--data needs a folder")
	case config.Data == "" && config.Postgres == "":
		config.Data, err = defaultRelayData()
	}
	return err
}

func limitFlags(cmd *cobra.Command, l *server.Limits) {
	*l = server.DefaultLimits()
	flags := cmd.Flags()
	flags.Var((*byteSize)(&l.Record), "max-record", "refuse a change larger than `SIZE`")
	flags.Var((*byteSize)(&l.Document), "max-document", "keep at most `SIZE` for one document")
	flags.Var((*byteSize)(&l.Storage), "max-storage", "keep at most `SIZE` for all documents")
	flags.IntVar(&l.Rate, "max-rate", l.Rate, "take at most `N` messages a second from a connection")
	flags.IntVar(&l.Connections, "max-connections", l.Connections, "serve at most `N` connections")
	flags.DurationVar(&l.Idle, "idle", l.Idle, "close a connection that is silent for `TIME`")
	flags.DurationVar(&l.Expiry, "expire", l.Expiry, "drop a document that nobody opens for `TIME`, such as 2160h (default never)")
}

// byteSize is a flag such as 4096 or 64MiB.
type byteSize int64

func sizeUnits() []string { return []string{"", "KiB", "MiB", "GiB", "TiB"} }

func (*byteSize) Type() string { return "size" }

func (s *byteSize) String() string {
	n, units := int64(*s), sizeUnits()
	for n > 0 && n%1024 == 0 && len(units) > 1 {
		n, units = n/1024, units[1:]
	}
	return fmt.Sprint(n) + units[0]
}

func (s *byteSize) Set(text string) error {
	for i, unit := range sizeUnits() {
		digits, ok := strings.CutSuffix(text, unit)
		if n, err := strconv.ParseInt(digits, 10, 63-10*i); ok && err == nil && n > 0 {
			*s = byteSize(n << (10 * i))
			return nil
		}
	}
	return errors.New("write a size above zero, such as 4096, 512KiB, 64MiB or 2GiB")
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
	state, err := journal.StateDir()
	if err != nil {
		return "", errors.New("no folder for the relay's data; set HOME, or name one with --data")
	}
	return filepath.Join(state, "relay"), nil
}

// readRelayToken refuses an empty token, which would leave the relay open to all.
func readRelayToken(path string) (string, error) {
	const longest = 1024
	content, err := bounded.ReadNamed(path, 64*longest) // it may end in blank lines
	if err != nil {
		return "", fmt.Errorf("cannot read the token from %s (%w); check --token-file", path, err)
	}
	token := strings.TrimSpace(string(content))
	if token == "" || len(token) > longest {
		return "", fmt.Errorf("%s must hold a token of 1 to %d bytes; write one to it", path, longest)
	}
	return token, nil
}
