//go:build unix

package main

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"quire/internal/dev/ptytest"
)

func openLog(t *testing.T, path string) *os.File {
	t.Helper()
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	noError(t, err)
	t.Cleanup(func() { _ = log.Close() })
	return log
}

func logTo(t *testing.T, log *os.File, text string) {
	t.Helper()
	_, err := log.WriteString(text)
	noError(t, err)
}

// keepLogging adds a line every 20 ms, until the test ends.
func keepLogging(t *testing.T, log *os.File, word string) {
	go func() {
		tick := time.NewTicker(20 * time.Millisecond)
		defer tick.Stop()
		for n := 0; t.Context().Err() == nil; n++ {
			<-tick.C
			_, _ = fmt.Fprintf(log, "%s %d\n", word, n)
		}
	}()
}

func TestGrowingHugeFileIsReadAndSearched(t *testing.T) {
	t.Parallel()
	u, _, lines := hugeFile(t)
	keepLogging(t, openLog(t, u.Path("huge.log")), "tick")
	term := start(u, "huge.log")
	command(term, "Follow the end of the file")
	term.WaitUntil(func() bool {
		return strings.Contains(term.Screen(), "tick") && !strings.Contains(term.Screen(), "filler")
	})
	term.Press("Ctrl+Home", "Ctrl+F")
	term.Type("bottom")
	term.WaitFor("1 of 1")
	term.WaitFor(fmt.Sprint(lines, " bottomtick 0"))
}

func TestTypingInAGrowingHugeFileIsKept(t *testing.T) {
	t.Parallel()
	u, _, _ := hugeFile(t)
	keepLogging(t, openLog(t, u.Path("huge.log")), "tick")
	term := start(u, "huge.log")
	term.Type("my words ")
	term.WaitFor("cannot be merged")
	noError(t, os.Truncate(u.Path("huge.log"), 0))
	term.Type("and more ")
	term.WaitFor("my words and more top")
}

func TestFollowingOutlastsRotationAndTruncation(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"huge.log", "small.log"} {
		u, _, _ := hugeFile(t)
		u.WriteFile("small.log", strings.Repeat("old\n", 100))
		log, term := openLog(t, u.Path(name)), start(u, name)
		command(term, "Follow the end of the file")
		term.WaitFor("following")
		logTo(t, log, "grown\n")
		term.WaitFor("grown")
		noError(t, os.Rename(u.Path(name), u.Path("old.log")))
		term.WaitFor("deleted or renamed")
		log = openLog(t, u.Path(name))
		logTo(t, log, strings.Repeat("new\n", 200)+"rotated\n")
		term.WaitFor("201 rotated")
		noError(t, log.Truncate(0))
		logTo(t, log, strings.Repeat("fresh\n", 50)+"emptied\n")
		term.WaitFor("51 emptied")
		term.Type("mine")
		term.WaitFor("follow paused")
		logTo(t, log, "later\n")
		term.WaitFor("merged with your edits")
		term.WaitFor("mine")
		replaysAsShown(t, u, term)
	}
}

func TestEmptiedLogThatNeverRestsIsShown(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.log", "old\n")
	log, term := openLog(t, u.Path("a.log")), start(u, "a.log")
	noError(t, log.Truncate(0))
	keepLogging(t, log, "tick")
	term.WaitFor("1 tick 0")
}

func TestPipedTextShowsAsItComes(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	r, w, err := os.Pipe()
	noError(t, err)
	defer r.Close()
	defer w.Close()
	cmd := u.Command(ptytest.Binary(t))
	cmd.Stdin = r
	term := u.StartCommand(cmd)
	term.WaitFor("untitled  new")
	logTo(t, w, "one\n")
	term.WaitFor("1 one")
	logTo(t, w, "two\n")
	term.WaitFor("2 two")
	term.WaitFor("untitled  new")
	term.Type("mine ")
	term.WaitFor("mine one")
	logTo(t, w, "three\n")
	term.WaitFor("3 three")
	term.WaitFor("modified")
	term.Press("Ctrl+Z")
	term.WaitFor("1 one")
	term.WaitFor("3 three")
	replaysAsShown(t, u, term)
}

func TestAWritersErrorsDoNotStayOnTheScreen(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	noError(t, syscall.Mkfifo(u.Path("gate"), 0o600))
	term := u.StartCommand(u.Command("sh", "-c", `{ echo one; cat gate; echo stray >&2; cat gate; } | "$0"`, ptytest.Binary(t)))
	term.WaitFor("1 one")
	u.WriteFile("gate", "")
	term.WaitFor("stray")
	u.WriteFile("gate", "")
	term.WaitUntil(func() bool { return !strings.Contains(term.Screen(), "stray") })
}

func TestEndlessPipeIsCutOff(t *testing.T) {
	t.Parallel()
	term := inShell(t, ptytest.NewUser(t, "first"), `yes "a line of a log that never ends" | "$0"`)
	term.WaitFor("only the first 32 MiB")
	leave(t, term, "Ctrl+Q")
}

func TestOnlyMatchingLinesAreShown(t *testing.T) {
	t.Parallel()
	u, _, lines := hugeFile(t)
	log, term := openLog(t, u.Path("huge.log")), start(u, "huge.log")
	command(term, "Show only matching lines")
	term.Type("/fill|alarm/\r")
	term.WaitFor(fmt.Sprintf("%d of %d", lines-2, lines-2))
	logTo(t, log, "\nquiet\nalarm, first")
	term.WaitFor(fmt.Sprint(lines+2, " alarm, first"))
	logTo(t, log, " half\n")
	term.WaitFor("alarm, first half")
	term.WaitFor(fmt.Sprintf("%d of %d", lines-1, lines-1))
	term.Press("Home")
	term.WaitFor(" 2 filler")
	term.Press("Enter")
	term.WaitFor("1 top")
	term.WaitFor("Ln 2, Col 1")
	noError(t, os.Remove(u.Path("huge.log")))
	replaysAsShown(t, u, term)
}
