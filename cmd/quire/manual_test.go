//go:build unix

package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quire/internal/app/version"
	"quire/internal/dev/ptytest"
)

var update = flag.Bool("update", false, "write the manual page again")

const manualEnd = `.SH ENVIRONMENT
.TP
.B QUIRE_NAME
Your name, as peers see it.
.TP
.B QUIRE_RELAY
The URL of a relay server.
.TP
.B QUIRE_TOKEN
The token that it asks for before it takes a new document.
.SH FILES
.TP
.I $XDG_CONFIG_HOME/quire/config.toml
Settings. None is needed.
.TP
.I $XDG_STATE_HOME/quire/
Journals and recordings.
.SH EXIT STATUS
0 if done, 1 if failed or aborted, 2 for wrong usage.
`

func roff(text string) string {
	return strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n\n", "\n.sp\n", "\n.", "\n\\&.", "\n'", "\n\\&'").Replace(text)
}

// manualPage makes one page of every command's own help.
func manualPage() string {
	var page strings.Builder
	describe := func(c *cobra.Command) {
		text := c.Long
		if text == "" {
			text = c.Short + "."
		}
		fmt.Fprintln(&page, roff(text))
		c.LocalFlags().VisitAll(func(f *pflag.Flag) {
			value, usage := pflag.UnquoteUsage(f)
			name := strings.TrimSpace("--" + f.Name + " " + value)
			if f.Shorthand != "" {
				name = "-" + f.Shorthand + ", " + name
			}
			if !slices.Contains([]string{"", "0", "0s", "false"}, f.DefValue) {
				usage += " (default " + f.DefValue + ")"
			}
			fmt.Fprintf(&page, ".TP\n.B %s\n%s\n", roff(name), roff(usage))
		})
	}
	root := rootCommand()
	fmt.Fprintf(&page, ".TH QUIRE 1 \"\" \"Quire %s\"\n.SH NAME\nquire \\- %s\n", version.Number, strings.ToLower(root.Short))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n.B %s\n.br\n.B quire COMMAND ...\n.SH DESCRIPTION\n", roff(root.Use))
	describe(root)
	page.WriteString(".SH COMMANDS\n")
	for _, c := range root.Commands() {
		fmt.Fprintf(&page, ".SS quire %s\n", roff(c.Use))
		describe(c)
	}
	return page.String() + manualEnd
}

// The page also holds the names of the commands and flags, which scripts rely on.
func TestManualPageIsCurrent(t *testing.T) {
	const path = "../../docs/quire.1"
	if *update {
		if err := os.WriteFile(path, []byte(manualPage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != manualPage() {
		t.Errorf("docs/quire.1 is out of date (%v); run go test ./cmd/quire -run Manual -update", err)
	}
}

func TestVersionAndCompletions(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	if got := succeed(t, u, "--version"); got != "quire version "+version.Number+"\n" {
		t.Errorf("--version prints %q", got)
	}
	if script := succeed(t, u, "completion", "bash"); !strings.Contains(script, "complete ") {
		t.Errorf("the completions are %.80q", script)
	}
	u.WriteFile("shapes.txt", "")
	if offered := succeed(t, u, "__complete", "sha"); !strings.HasPrefix(offered, "share\t") || !strings.Contains(offered, "shapes.txt") {
		t.Errorf("sha completes to %q", offered)
	}
}
