package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
	"quire/ui"
)

func joinCommand() *cobra.Command {
	var detach bool
	cmd := &cobra.Command{
		Use:   "join LINK [FILE]",
		Short: "Join a shared file",
		Long: "Join a shared file, and keep its text in FILE. The default is its shared name, in this folder.\n" +
			"A file with other content is never overwritten. With - for LINK, it is read from standard input.",
		Args: arguments(1, "LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			link, err := linkOf(args[0])
			if err != nil {
				return err
			}
			if err := needTerminal(); err != nil && !detach {
				return err
			}
			env := environment()
			path, err := join(cmd.Context(), env, link, strings.Join(args[1:], ""))
			if err != nil {
				return err
			}
			if !detach {
				return edit(ui.Options{Files: []ui.File{{Path: path}}})
			}
			s, err := env.OpenHeadless(document.Request{Path: path}, false)
			if err != nil {
				return err
			}
			defer s.Close()
			defer working("Syncing")()
			return s.Sync(cmd.Context(), syncer.Options{Tell: tellAside})
		},
	}
	cmd.Flags().BoolVar(&detach, "detach", false, "write FILE and exit")
	return cmd
}

// join makes a file follow a link, and returns its path.
func join(ctx context.Context, env *workspace.Workspace, link wire.Link, path string) (string, error) {
	if path != "" {
		if again, err := env.Rejoin(path, link); again || err != nil {
			return path, err
		}
	}
	shared, err := download(ctx, link)
	if err != nil {
		return "", err
	}
	if path == "" {
		path = localName(shared.Origin.Name)
		if again, err := env.Rejoin(path, link); again || err != nil {
			return path, err
		}
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return "", fmt.Errorf("there is no folder %s; make it, or name another file", filepath.Dir(path))
	}
	return path, env.Join(path, link, shared, document.Neither)
}

func download(ctx context.Context, link wire.Link) (*document.Download, error) {
	var size atomic.Int64
	defer showProgress(func(time.Duration) string { return fmt.Sprintf("Downloading: %d KB", size.Load()/1000) })()
	return workspace.Download(ctx, link, func(bytes int) { size.Store(int64(bytes)) })
}

// localName makes a name that someone else chose safe to create here: no path,
// no dot file, nothing that reads as a flag.
func localName(name string) string {
	name = name[strings.LastIndexAny(name, `/\:`)+1:]
	name = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, strings.TrimLeft(name, ".- "))
	if name == "" || len(name) > 200 || !filepath.IsLocal(name) {
		return "shared.txt"
	}
	return name
}

func looksLikeLink(arg string) bool {
	return strings.HasPrefix(arg, "http://") || strings.HasPrefix(arg, "https://")
}

// givesLink reports whether a FILE|LINK argument is a link, or says to read one.
func givesLink(arg string) bool { return arg == "-" || looksLikeLink(arg) }

func linkOf(arg string) (wire.Link, error) {
	if arg == "-" {
		line, err := bufio.NewReader(io.LimitReader(os.Stdin, 4096)).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return wire.Link{}, fmt.Errorf("cannot read the link: %w", err)
		}
		arg = line
	}
	return wire.ParseLink(arg)
}
