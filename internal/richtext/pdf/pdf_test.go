package pdf

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/internal/paper"
)

func TestEachProgram(t *testing.T) {
	page := formattest.Proposal()
	page.Blocks = append(page.Blocks, formattest.Page("![A gull](gull.png) [beside](notes.txt)").Blocks...)
	for _, c := range []converter{libreOffice(), chromium()} {
		t.Run(c.name, func(t *testing.T) {
			if input, _ := c.write(page, "a"); bytes.Contains(input, []byte("gull.png")) {
				t.Fatal("the input names a file")
			}
			if _, err := exec.LookPath("pdftotext"); err != nil || c.find() == "" {
				t.Skip("it or pdftotext is not installed")
			}
			data, lost, err := writeWith(t.Context(), []converter{c}, page, "a")
			if err != nil || !slices.Equal(lost, []string{paper.LostImages, paper.LostRelative}) {
				t.Fatal(err, lost)
			}
			read := exec.CommandContext(t.Context(), "pdftotext", "-", "-")
			read.Stdin = bytes.NewReader(data)
			text, _ := read.Output()
			pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
			if len(pages) != 3 || bytes.Contains(data, []byte("quire-pdf-")) {
				t.Fatalf("it names its folder, or has not three pages: %q", pages)
			}
			formattest.WantAll(t, pages[1], "Costs", "£29,400")
			formattest.WantAll(t, pages[2], "A gull beside", "A native speaker", "\n3\n")
		})
	}
}

func TestWithNeitherItSaysWhatToInstall(t *testing.T) {
	if _, _, err := writeWith(t.Context(), []converter{{commands: []string{t.TempDir() + "/none"}}}, formattest.Page("a"), "a"); !errors.Is(err, ErrNoProgram) {
		t.Error(err)
	}
}

func TestFailuresAreNamedAndLeaveNothing(t *testing.T) {
	shell := func(line string) converter {
		c := chromium()
		c.commands, c.arguments = []string{"sh"}, func(string) []string { return []string{"-c", line} }
		return c
	}
	if shell("").find() == "" {
		t.Skip("there is no sh")
	}
	temporary, page := t.TempDir(), formattest.Page("a")
	t.Setenv("TMPDIR", temporary)
	_, _, err := writeWith(t.Context(), []converter{shell("echo no filter"), shell("exit 3")}, page, "a")
	if err == nil {
		t.Fatal("no error")
	}
	formattest.WantAll(t, err.Error(), "no filter", "exit status 3")
	if _, _, err := writeWith(t.Context(), []converter{shell("exit 3"), shell("echo %PDF- >" + outputName)}, page, "a"); err != nil {
		t.Errorf("the second program did not count: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := writeWith(ctx, []converter{shell("exit 0")}, page, "a"); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestOnlyRootLosesTheSandbox(t *testing.T) {
	if slices.Contains(chromiumFlags(false), "--no-sandbox") || !slices.Contains(chromiumFlags(true), "--no-sandbox") {
		t.Error("the flag does not follow the user")
	}
}
