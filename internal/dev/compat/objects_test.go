//go:build unix

package compat

import (
	"os"
	"strings"
	"testing"
)

const report = "report.quire"

func sampleWithObjects(t *testing.T) string {
	t.Helper()
	data, err := os.ReadFile(root + "/testdata/quirefile/v2-objects.quire")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestTheReleaseRefusesTablesNotesAndPictures(t *testing.T) {
	t.Parallel()
	writer, reader := today.user(t, "ann"), release.user(t, "bob")
	files := []string{sampleWithObjects(t)}
	for _, source := range []string{"|a|b|\n|-|-|\n|1|2|\n", "a[^1]\n\n[^1]: b\n"} {
		writer.WriteFile("a.md", source)
		writer.Succeed("convert", "a.md", report)
		files = append(files, writer.ReadFile(report))
	}
	for _, file := range files {
		reader.WriteFile(report, file)
		wantRefused(t, reader, "newer Quire", "cat", report)
		wantRefused(t, reader, "newer Quire", "convert", report, "out.md")
		term := reader.Start(report)
		term.WaitFor("newer Quire")
		if got := reader.ReadFile(report); got != file {
			t.Errorf("1.0 made %q of %q", got, file)
		}
	}
}

func TestTheReleaseTypesBesideTablesNotesAndPictures(t *testing.T) {
	t.Parallel()
	relay, host, guest := release.user(t, "relay").StartRelay(), today.user(t, "hanna"), release.user(t, "gustav")
	want := sampleWithObjects(t)
	host.WriteFile(report, want)
	guest.Succeed("join", strings.TrimSpace(host.Succeed("share", report, "--relay", relay.URL, "--detach")), "--detach")
	for _, word := range []string{"wall", "road"} { // the second time, it opens the file that it saved
		term := guest.Edit(report)
		term.Press("Ctrl+Home")
		term.Type(word + " ")
		term.WaitFor(word + " ")
		term.Leave("Ctrl+S", "Ctrl+Q")
		guest.Succeed("sync", report)
		want = strings.Replace(want, "heading1}", "heading1}"+word+" ", 1)
	}
	// Another program's change is compared with all that 1.0 wrote.
	guest.WriteFile(report, strings.Replace(guest.ReadFile(report), "boats", "ships", 1))
	guest.Succeed("sync", report)
	host.Succeed("sync", report)
	text, _, _ := strings.Cut(strings.Replace(want, "boats", "ships", 1), "{@thread}")
	if got := host.ReadFile(report); !strings.HasPrefix(got, text) || !strings.Contains(got, `"Data":"iVBOR`) {
		t.Errorf("the host has\n%s\nwant\n%s", got, text)
	}
}
