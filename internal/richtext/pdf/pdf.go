// Package pdf makes a PDF of a page, through LibreOffice or Chromium. It keeps no state between calls.
//
// The program runs in a temporary folder that only the user can read, with a profile of its own, and
// nothing of it outlives the call. Its input names no other file and no address to fetch.
package pdf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"quire/internal/app/child"
	"quire/internal/richtext/blocks"
)

// TimeLimit is how long a program may take.
const TimeLimit = 3 * time.Minute

// ErrNoProgram is the error where neither is installed.
var ErrNoProgram = errors.New("making a PDF needs LibreOffice (libreoffice.org, or the package libreoffice-writer) or else Chromium or Chrome; install one and try again")

// Write returns a page as a PDF, and names what that cannot hold. It tries LibreOffice first, which puts
// footnotes at the foot of their pages. The title is as for HTML.
func Write(ctx context.Context, page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses, error) {
	return writeWith(ctx, []converter{libreOffice(), chromium()}, page, defaultTitle)
}

func writeWith(ctx context.Context, converters []converter, page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses, error) {
	var failures error
	for _, c := range converters {
		program := c.find()
		if program == "" {
			continue
		}
		input, lost := c.write(page, defaultTitle)
		data, err := c.convert(ctx, program, input)
		switch {
		case err == nil:
			return data, lost, nil
		case ctx.Err() != nil:
			return nil, nil, ctx.Err()
		case failures == nil: // LibreOffice may be there without Writer, so the next is worth a try
			failures = fmt.Errorf("%s made no PDF: %w", c.name, err)
		default:
			failures = fmt.Errorf("%w; nor did %s: %w", failures, c.name, err)
		}
	}
	if failures == nil {
		failures = ErrNoProgram
	}
	return nil, nil, failures
}

const outputName = "document.pdf"

func (c converter) convert(ctx context.Context, program string, input []byte) ([]byte, error) {
	folder, err := os.MkdirTemp("", "quire-pdf-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	folder, err = filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(folder, c.input), input, 0o600); err != nil {
		return nil, err
	}
	if err := run(ctx, folder, program, c.arguments(folder)); err != nil {
		return nil, err
	}
	data, _ := os.ReadFile(filepath.Join(folder, outputName))
	if !bytes.HasPrefix(data, []byte("%PDF-")) { // both programs can fail and still end well
		return nil, errors.New(lastWords(folder, "it gave no reason"))
	}
	return data, nil
}

const logName = "messages.txt"

func run(ctx context.Context, folder, program string, arguments []string) error {
	ctx, cancel := context.WithTimeout(ctx, TimeLimit)
	defer cancel()
	// With a pipe, Wait would last as long as any process that the program leaves behind.
	log, err := os.Create(filepath.Join(folder, logName))
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := child.Command(ctx, program, arguments...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = folder, log, log
	cmd.Env = append(os.Environ(), "TMPDIR="+folder, "TMP="+folder, "TEMP="+folder)
	if err := cmd.Start(); err != nil {
		return err
	}
	child.Yield(cmd)
	err = cmd.Wait()
	child.EndRest(cmd)
	switch {
	case err != nil && ctx.Err() != nil:
		return fmt.Errorf("it took over %.0f minutes; split the document, or export it to Word", TimeLimit.Minutes())
	case err != nil:
		return fmt.Errorf("%s (%w)", lastWords(folder, "it failed"), err)
	}
	return nil
}

// lastWords returns the last line that the program printed.
func lastWords(folder, otherwise string) string {
	all, _ := os.ReadFile(filepath.Join(folder, logName))
	text := strings.TrimSpace(string(all))
	if text == "" {
		return otherwise
	}
	return fmt.Sprintf("it said %.200q", text[strings.LastIndexByte(text, '\n')+1:])
}
