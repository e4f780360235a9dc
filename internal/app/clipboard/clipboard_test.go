//go:build linux

package clipboard

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// desktop leaves only the given shell scripts on the path.
func desktop(t *testing.T, scripts map[string]string) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	t.Setenv("WAYLAND_DISPLAY", "none")
	t.Setenv("DISPLAY", "none")
	for name, script := range scripts {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
	}
}

func TestOnlyTheDesktopsProgramsCount(t *testing.T) {
	desktop(t, map[string]string{"xsel": ""})
	if p, err := installed(); err != nil || p.copy[0] != "xsel" {
		t.Errorf("with xsel alone: %v, %v", p, err)
	}
	t.Setenv("DISPLAY", "")
	if err := Write([]byte("a")); !errors.Is(err, errNone) {
		t.Errorf("with xsel and no X: %v", err)
	}
	t.Setenv("WAYLAND_DISPLAY", "")
	if Possible() {
		t.Error("there may be a clipboard with no desktop")
	}
}

// Asked for no type, wl-paste gives whatever is there.
func TestAPictureIsNotPasted(t *testing.T) {
	desktop(t, map[string]string{"wl-copy": "", "wl-paste": `case "$*" in *"--type text"*) exit 1;; esac; echo PNG`})
	if text, _ := Read(); len(text) > 0 {
		t.Errorf("pasted %q", text)
	}
}

func TestAProgramThatHangsIsGivenUp(t *testing.T) {
	desktop(t, map[string]string{"xclip": `kill -STOP $$`})
	if _, err := Read(); err == nil {
		t.Error("it gave no error")
	}
}

func TestTextThatCannotBeHadIsAnError(t *testing.T) {
	defer func(usual int) { maxRead = usual }(maxRead)
	maxRead = 1 << 20
	for script, want := range map[string]error{
		"PATH=/usr/bin:/bin exec yes": ErrTooLarge,
		"echo half; kill -STOP $$":    ErrCutOff,
	} {
		desktop(t, map[string]string{"xclip": script})
		if text, err := Read(); !errors.Is(err, want) || text != nil {
			t.Errorf("%s gives %d bytes and %v, want %v", script, len(text), err, want)
		}
	}
}

// Suspending stops the editor's whole group, and xclip must go on serving the desktop.
func TestACopierHasAProcessGroupOfItsOwn(t *testing.T) {
	noted := filepath.Join(t.TempDir(), "group")
	desktop(t, map[string]string{"xclip": `read -r _ _ _ _ group _ </proc/$$/stat; echo $group >'` + noted + `'`})
	if err := Write([]byte("a")); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(noted)
	if group, err := strconv.Atoi(strings.TrimSpace(string(text))); err != nil || group == syscall.Getpgrp() {
		t.Errorf("its group is %q, and ours %d", text, syscall.Getpgrp())
	}
}
