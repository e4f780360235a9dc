//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestAScannerReadsTheLinksCode(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("zbarimg"); err != nil {
		t.Skip("zbarimg is not installed")
	}
	relay, u := ptytest.StartRelay(t), ptytest.NewUser(t, "first")
	u.WriteFile("a.txt", "one\n")
	u.Succeed("share", "a.txt", "--relay", relay.URL, "--detach")
	result := u.Run("link", "a.txt", "--comment", "--qr")
	lines := strings.Split(strings.TrimSpace(regexp.MustCompile("\x1b.*?m").ReplaceAllString(result.Stdout, "|")), "\n")
	link, rows := lines[len(lines)-1], lines[:len(lines)-1]
	const scale = 4
	var picture bytes.Buffer
	fmt.Fprintf(&picture, "P5 %d %d 255\n", scale*len([]rune(strings.Trim(rows[0], "|"))), 2*scale*len(rows))
	for y := range 2 * scale * len(rows) {
		for _, cell := range strings.Trim(rows[y/scale/2], "|") {
			shade := "\xff"
			if cell == '█' || cell == []rune("▀▄")[y/scale%2] {
				shade = "\x00"
			}
			picture.WriteString(strings.Repeat(shade, scale))
		}
	}
	u.WriteFile("code.pgm", picture.String())
	read := u.RunCommand(u.Command("zbarimg", "--quiet", "--raw", "--nodbus", "code.pgm"))
	if want := u.Succeed("link", "a.txt", "--comment"); read.Stdout != want || link+"\n" != want || !strings.Contains(result.Stderr, "only this machine") {
		t.Errorf("the scanner read %+v from %+v", read, result)
	}
}

func TestTheCodesHintNamesTheAddressThatAPhoneCannotReach(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.txt", "one\n")
	u.Succeed("share", "a.txt", "--relay", ptytest.StartRelay(t).URL, "--detach")
	if hint := u.Run("link", "a.txt", "--qr").Stderr; !strings.Contains(hint, "its relay is at 127.0.0.1") {
		t.Error(hint)
	}
}
