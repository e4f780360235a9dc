package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/workspace"
	"quire/internal/workspace/syncer"
)

// reviewFlags are those of quire review.
type reviewFlags struct {
	asJSON, all          bool
	on, comment, suggest string
	line                 int
	keep, edited         string

	action, id string // the flag that names a thread, and its value
	given      func(flag string) bool
}

// threadActions are the flags that name a thread, with their help.
func threadActions() [][2]string {
	return [][2]string{
		{"reply", "answer the thread `ID` with --comment"},
		{"resolve", "close the thread `ID`; for a collision, see --keep"},
		{"reopen", "open the thread `ID` again"},
		{"accept", "accept the suggestion `ID`, or all"},
		{"reject", "reject the suggestion `ID`, or all"},
		{"edit", "give your own comment or reply `ID` the words of --comment"},
		{"withdraw", "take back your own comment, reply or suggestion `ID`"},
	}
}

func isReviewFlag(arg string) bool {
	name, _, _ := strings.Cut(arg, "=")
	return strings.HasPrefix(name, "--") && reviewCommand().Flags().Lookup(name[2:]) != nil
}

func reviewCommand() *cobra.Command {
	var f reviewFlags
	cmd := &cobra.Command{
		Use:   "review PATH",
		Short: "List, add and close comments and suggestions",
		Long: "List the open threads of a file or a folder: comments, suggestions, and places that two people changed apart.\n" +
			"With --on, open one and print its id. The other flags act on the thread with an id.\n" +
			"If PATH is shared, it syncs first, and again after a change. Offline, the change is kept for the next sync.",
		Args: arguments(0, "DIR or FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.read(cmd); err != nil {
				return err
			}
			return review(cmd.Context(), cmd.OutOrStdout(), args[0], &f)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.asJSON, "json", false, "print one JSON object for each thread")
	flags.BoolVar(&f.all, "all", false, "list the closed threads too")
	flags.StringVar(&f.on, "on", "", "open a thread on these `WORDS` of the file")
	flags.IntVar(&f.line, "line", 0, "with --on: the words start in line `N`; without, the thread is on all of that line")
	flags.StringVar(&f.comment, "comment", "", "the `TEXT` of a comment or a reply")
	flags.StringVar(&f.suggest, "suggest", "", "with --on: suggest `NEW` in the place of the words")
	flags.StringVar(&f.keep, "keep", "", "with --resolve: the `SIDE` of a collision that stays: mine, theirs or both")
	flags.StringVar(&f.edited, "import", "", "bring back the comments and edits in `EDITED.docx`, which was exported from the file")
	for _, action := range threadActions() {
		flags.String(action[0], "", action[1])
	}
	return cmd
}

// read finds the one action that the flags ask for.
func (f *reviewFlags) read(cmd *cobra.Command) error {
	f.given = cmd.Flags().Changed
	if f.given("on") || f.given("line") {
		f.action = "on"
	}
	if f.given("import") && f.action != "" {
		return usage("--on and --import do not go together")
	} else if f.given("import") {
		f.action = "import"
	}
	for _, action := range threadActions() {
		if f.given(action[0]) && f.action != "" {
			return usage("--%s and --%s do not go together", f.action, action[0])
		} else if f.given(action[0]) {
			f.action, f.id = action[0], strings.ToLower(cmd.Flags().Lookup(action[0]).Value.String())
		}
	}
	switch {
	case f.given("on") && f.on == "":
		return usage("--on needs some words of the file")
	case f.given("line") && f.line < 1:
		return usage("--line counts from 1")
	case f.action == "on" && !f.given("comment") && !f.given("suggest"):
		return usage("--on needs --comment TEXT or --suggest NEW")
	case (f.action == "reply" || f.action == "edit") && !f.given("comment"):
		return usage("--%s needs --comment TEXT", f.action)
	case f.given("suggest") && f.action != "on":
		return usage("--suggest goes with --on WORDS")
	case f.given("comment") && (f.action == "" || f.action == "withdraw" || f.action == "import"):
		return usage("--comment goes with --on WORDS or --reply ID")
	case f.given("keep") && (f.action != "resolve" || !slices.Contains(sideNames(), f.keep)):
		return usage("--keep goes with --resolve, and is one of mine, theirs and both")
	}
	return nil
}

// sideNames is in the order of [threads.Choice].
func sideNames() []string { return []string{"mine", "theirs", "both"} }

func review(ctx context.Context, w io.Writer, path string, f *reviewFlags) error {
	if givesLink(path) {
		return errors.New("review needs a file or a folder; join the link first")
	} else if _, err := os.Stat(path); err != nil {
		return fmt.Errorf("cannot review %s: %w", path, errors.Unwrap(err))
	} else if (f.action == "on" || f.action == "import") && isFolder(path) {
		return usage("--%s needs a file, and %s is a folder", f.action, path)
	}
	env := workspace.Threads{Workspace: environment()}
	online := trade(ctx, env.Workspace, path)
	files, err := env.Files(path)
	if err != nil {
		return err
	}
	out := newListing(w)
	if f.action == "" {
		return cmp.Or(listThreads(out, env.Workspace, path, files, f), out.Flush())
	}
	changed, err := f.actOnAll(out, env, files)
	if changed && online {
		trade(ctx, env.Workspace, path)
	}
	return cmp.Or(err, out.Flush())
}

// trade syncs a path if it is shared, and reports whether it has. Threads work offline, so a failure is only told of.
func trade(ctx context.Context, env *workspace.Workspace, path string) bool {
	s, err := env.OpenShare(path, false, workspace.FolderHooks{})
	if err == nil {
		defer s.Close()
		defer working("Syncing")()
		err = s.Sync(ctx, syncer.Options{Tell: tellAside, Listing: true})
	}
	if err != nil && !errors.Is(err, workspace.ErrNotShared) {
		tellAside("Not synced: " + err.Error() + ".")
	}
	return err == nil
}

var errNoThread = errors.New("no thread has that id; quire review --all lists them")

func (f *reviewFlags) actOnAll(out listing, env workspace.Threads, files []string) (changed bool, err error) {
	if f.action == "import" {
		return bringBack(env, files[0], f.edited)
	}
	for _, file := range files {
		opened := ""
		saved, failure := env.Change(file, func(d *document.Document) (err error) {
			opened, err = f.act(d)
			return err
		})
		switch {
		case errors.Is(failure, errNoThread):
			continue
		case failure != nil:
			err = cmp.Or(err, failure)
		case !saved:
			tellAside(file + " was not written, since it has other changes to settle. Open it in Quire, and save it.")
		}
		if opened != "" && failure == nil {
			out.line(opened)
		}
		changed = true
	}
	if !changed && f.id != "all" {
		err = fmt.Errorf("%s: %w", f.id, errNoThread)
	}
	return changed, err
}

// act does what the flags ask in one document. It returns the id of a thread that it opens.
func (f *reviewFlags) act(d *document.Document) (string, error) {
	r := d.Review()
	if f.action == "on" {
		t, err := f.open(d)
		if err != nil {
			return "", err
		}
		return t.ID.String(), nil
	}
	if f.id == "all" && (f.action == "accept" || f.action == "reject") {
		return "", f.decideAll(d)
	}
	t, record := r.Named(f.id)
	var err error
	switch {
	case t == nil:
		return "", errNoThread
	case f.action == "edit":
		return "", r.Reword(record, f.comment)
	case f.action == "withdraw":
		return "", r.Withdraw(record)
	case f.action != "reply":
		err = f.decide(r, t)
	}
	if err == nil && f.given("comment") {
		err = r.Reply(t, f.comment)
	}
	return "", err
}

func (f *reviewFlags) decide(r *document.Review, t *threads.Thread) (err error) {
	wanted := map[string]remark.Status{"accept": remark.Accepted, "reject": remark.Rejected, "reopen": remark.Open}[f.action]
	switch {
	case f.action == "reopen":
		err = r.Reopen(t)
	case wanted != "" && t.Kind() != remark.Suggestion:
		err = fmt.Errorf("it is a %s; close it with --resolve", t.Kind())
	case f.keep != "":
		err = r.Choose(t, threads.Choice(slices.Index(sideNames(), f.keep)))
	case !t.IsOpen() && (wanted == "" || wanted == t.Status()): // someone else was first, to the same end
	case !t.IsOpen():
		err = fmt.Errorf("it has been %s", t.Outcome())
	case wanted == remark.Accepted:
		_, err = r.Accept(t)
	default:
		err = r.Resolve(t)
	}
	if err != nil {
		return fmt.Errorf("cannot %s %s: %w", f.action, f.id, err)
	}
	return nil
}

func (f *reviewFlags) decideAll(d *document.Document) error {
	r := d.Review()
	open := r.Suggestions()
	if f.action == "reject" || len(open) == 0 {
		return r.Resolve(open...)
	}
	n, err := r.Accept(open...)
	if n < len(open) && r.Role() == threads.Editor && (n == 0 || err == nil) {
		return fmt.Errorf("%s: %d of %d suggestions no longer fit their words, or overlap another, and stay open", d.Name(), len(open)-n, len(open))
	}
	return err
}
