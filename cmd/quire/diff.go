package main

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/review/remark"
	"quire/internal/share/chronicle"
	"quire/internal/text/history"
)

func diffCommand() *cobra.Command {
	var span versionSpan
	var options diffOptions
	var unseen bool
	cmd := &cobra.Command{
		Use:   "diff PATH|LINK [OTHER]",
		Short: "Print a unified diff between two versions, or two files",
		Long: "Print a unified diff between two versions: by default, the base and the present text.\n" +
			"For a shared folder it covers every file, in the form that git apply takes.\n" +
			"With OTHER, it compares the present texts of two files or links.\n\n" + versionHelp,
		Example: "  quire diff notes.txt --from 2h --words\n  quire diff draft.quire final.quire --formats",
		Args:    arguments(1, "FILE or LINK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, p := cmd.Context(), &diffPrinter{diffOptions: options, out: newListing(cmd.OutOrStdout())}
			span.hasEnd = cmd.Flags().Changed("to")
			if unseen && (len(args) == 2 || givesLink(args[0]) || isFolder(args[0]) || span.hasEnd || cmd.Flags().Changed("from")) {
				return usage("--unseen takes one shared file, and no versions")
			} else if unseen {
				return notingLastSync(p.finish(diffUnseen(p, args[0])), args[0])
			}
			if len(args) == 2 {
				if span.hasEnd || cmd.Flags().Changed("from") {
					return usage("--from and --to choose versions of one file, and two were given")
				}
				return p.finish(diffFiles(ctx, p, args[0], args[1]))
			}
			if c, err := folderHistory(ctx, args[0]); err != nil {
				return err
			} else if c != nil {
				return notingLastSync(p.finish(diffFolder(p, c, span)), args[0])
			}
			return withHistory(ctx, args[0], mayBeEarlier(span.from+span.to), func(l history.Lineage) error {
				return p.finish(diffVersions(p, l, headerName(args[0]), span))
			})
		},
	}
	cmd.Flags().StringVar(&span.from, "from", "0", "the `VERSION` to start from")
	cmd.Flags().StringVar(&span.to, "to", "", "the `VERSION` to end at (default the present text)")
	cmd.Flags().BoolVar(&options.words, "words", false, "mark the words that changed, as [-old-]{+new+}; this is no patch")
	cmd.Flags().BoolVar(&options.formats, "formats", false, "also list the changes of format")
	cmd.Flags().BoolVar(&unseen, "unseen", false, "show what others have changed since you last had the file on screen")
	return cmd
}

// A versionSpan is two versions, as the user gave them.
type versionSpan struct {
	from, to string
	hasEnd   bool // or else it ends at the present
}

func (s versionSpan) among(versions history.Choice) (from, to int, err error) {
	now := time.Now()
	from, err = choose(versions, s.from, now)
	if err != nil || !s.hasEnd {
		return from, versions.Last, err
	}
	to, err = choose(versions, s.to, now)
	return from, to, err
}

func diffVersions(p *diffPrinter, l history.Lineage, name string, span versionSpan) error {
	from, to, err := span.among(l.Choice())
	if err != nil {
		return err
	}
	side := func(n int) diffSide { return diffSide{name, "version " + strconv.Itoa(n), l.Text(n)} }
	return p.texts(side(from), side(to))
}

func diffUnseen(p *diffPrinter, path string) error {
	doc, done, err := peek(path, true)
	if err != nil {
		return err
	}
	defer done()
	timeline, ok := doc.History().Timeline()
	if !ok || !doc.Journal().Exists() {
		return noHistory(path)
	}
	seen := cmp.Or(doc.Review().LastSeen, &remark.Seen{})
	u, name := timeline.Unseen(seen.Text, doc.Participant().Author().ID), headerName(path)
	return p.texts(diffSide{name, "last seen", u.Old}, diffSide{name, "now", u.New})
}

func diffFolder(p *diffPrinter, c *chronicle.Chronicle, span versionSpan) error {
	from, to, err := span.among(c.Choice())
	if err != nil {
		return err
	}
	for _, d := range c.Compare(from, to) {
		p.member(d.Old, d.New)
	}
	return nil
}

func diffFiles(ctx context.Context, p *diffPrinter, first, second string) error {
	return withPresent(ctx, first, func(old diffSide) error {
		return withPresent(ctx, second, func(now diffSide) error { return p.texts(old, now) })
	})
}

// withPresent calls use with the text that cat would print. That of a huge file cannot be read afterwards.
func withPresent(ctx context.Context, arg string, use func(diffSide) error) error {
	if givesLink(arg) {
		shared, err := downloadOf(ctx, arg)
		if err != nil {
			return err
		}
		return use(diffSide{name: headerName(arg), text: shared.Text()})
	}
	if isFolder(arg) {
		return fmt.Errorf("%s is a folder; give two files, or one shared folder", arg)
	}
	doc, done, err := peek(arg, false)
	if err != nil {
		return err
	}
	defer done()
	return use(diffSide{name: headerName(arg), text: doc.Text()})
}
