package speller

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"quire/internal/app/child"
)

const (
	mostLines         = 50 // of the answer about one word
	mostSuggestions   = 15
	longestSuggestion = 100
)

// How a speller may fail.
var (
	errEnded    = errors.New("has stopped")
	errSilent   = errors.New("does not answer")
	errNonsense = errors.New("gives answers that make no sense")
)

// A Verdict is what a speller thinks of a word.
type Verdict struct {
	Wrong       bool
	Suggestions []string
}

// A pipe is a running program that speaks ispell's protocol. After any error it has been stopped.
type pipe struct {
	program  string
	in       io.Writer
	out      *bufio.Scanner
	patience time.Duration
	stop     func()
}

// start runs a program and reads its greeting. One that lacks the dictionary ends without any.
func start(ctx context.Context, patience time.Duration, program string, args []string) (*pipe, error) {
	ctx, cancel := context.WithCancel(ctx)
	cmd := child.Command(ctx, program, args...)
	cmd.Dir = string(os.PathSeparator) // hunspell would take a dictionary from the working folder, which a peer may fill
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		cancel()
		return nil, err
	}
	child.Yield(cmd)
	p := &pipe{program: program, in: in, out: bufio.NewScanner(out), patience: patience}
	p.stop = sync.OnceFunc(func() {
		cancel()
		_ = cmd.Wait() // it has just been killed
		child.EndRest(cmd)
	})
	return p, p.inTime(func() error {
		line, err := p.line()
		if err == nil && !strings.HasPrefix(line, "@(#)") {
			return errNonsense
		}
		return err
	})
}

// inTime does an exchange, which stopping the program cuts short.
func (p *pipe) inTime(exchange func() error) error {
	timer := time.AfterFunc(p.patience, p.stop)
	err := exchange()
	if !timer.Stop() {
		err = errSilent
	}
	if err != nil {
		p.stop()
	}
	return err
}

func (p *pipe) line() (string, error) {
	switch {
	case p.out.Scan():
		return p.out.Text(), nil
	case errors.Is(p.out.Err(), bufio.ErrTooLong):
		return "", errNonsense
	}
	return "", errEnded
}

// check asks about one word. The answer has a line for each part that the program sees in it, and then an empty one.
func (p *pipe) check(word string) (v Verdict, err error) {
	err = p.inTime(func() error {
		if _, err := io.WriteString(p.in, "^"+word+"\n"); err != nil { // after ^, nothing is a command
			return errEnded
		}
		for range mostLines {
			line, err := p.line()
			if err != nil || line == "" {
				return err
			} else if !v.take(word, line) {
				break
			}
		}
		return errNonsense
	})
	return v, err
}

// take adds a line of the answer, and reports whether it is one about this word.
func (v *Verdict) take(word, line string) bool {
	sign, rest, _ := strings.Cut(line, " ")
	if sign == "*" || sign == "+" || sign == "-" {
		return true
	}
	part, _, _ := strings.Cut(rest, " ")
	before, after, found := strings.Cut(word, part)
	if sign != "&" && sign != "?" && sign != "#" || part == "" || !found {
		return false
	}
	_, list, _ := strings.Cut(rest, ": ")
	for s := range strings.SplitSeq(list, ", ") {
		if s != "" && len(s) <= longestSuggestion && len(v.Suggestions) < mostSuggestions && utf8.ValidString(s) && !strings.ContainsFunc(s, unicode.IsControl) {
			v.Suggestions = append(v.Suggestions, before+s+after)
		}
	}
	v.Wrong = true
	return true
}
