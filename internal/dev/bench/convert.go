package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/storage/textfile"
)

type convertResult struct {
	Work   string  `json:"work"`
	Bytes  int     `json:"bytes"` // of the Markdown that the input was made from
	Quire  cost    `json:"quire"`
	Pandoc cost    `json:"pandoc,omitzero"`
	Time   float64 `json:"timeOverPandoc,omitzero"`
	Memory float64 `json:"memoryOverPandoc,omitzero"`
}

// A conversion is from one file to another. Both programs read what Quire wrote, so they have the same work.
type conversion struct{ from, to, pandocFrom, pandocTo string }

func conversions() []conversion {
	return []conversion{
		{"report.md", "report.docx", "gfm", "docx"},
		{"report.docx", "back.md", "docx", "gfm"},
		{"report.md", "report.html", "gfm", "html"},
		{"report.html", "back.md", "html", "gfm"},
	}
}

func convertCommand() *cobra.Command {
	var sizes []int
	var rounds int
	var alone bool
	cmd := &cobra.Command{Use: "convert", Short: "Measure quire convert beside pandoc, from Markdown to Word and HTML and back"}
	cmd.Flags().IntSliceVar(&sizes, "bytes", []int{500_000, 2_000_000}, "the sizes of the Markdown")
	cmd.Flags().IntVar(&rounds, "rounds", 3, "runs of each conversion")
	cmd.Flags().BoolVar(&alone, "alone", false, "leave pandoc out")
	return withSite(cmd, func(s site) (err error) {
		if slices.Min(sizes) < 1000 || rounds < 1 {
			return errors.New("--bytes must be at least 1000, and --rounds at least 1")
		}
		pandoc := ""
		if !alone {
			pandoc, err = absolute("pandoc")
			if err != nil {
				return fmt.Errorf("%w; install it, or use --alone", err)
			}
		}
		for _, size := range sizes {
			if err := s.measureConverting(pandoc, size, rounds); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s site) measureConverting(pandoc string, size, rounds int) error {
	u, err := s.newUser(0)
	if err == nil {
		err = writeReport(filepath.Join(u.home, "report.md"), size)
	}
	if err != nil {
		return err
	}
	for _, c := range conversions() {
		if input, err := os.Stat(filepath.Join(u.home, c.from)); err == nil && input.Size() > textfile.MaxWhole && c.pandocFrom != "docx" {
			fmt.Fprintf(os.Stderr, "%s is left out: it is over the limit of %d MiB\n", c.from, textfile.MaxWhole>>20)
			continue
		}
		r, err := c.measure(u, pandoc, rounds)
		if err == nil {
			r.Bytes = size
			err = printJSON(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c conversion) measure(u user, pandoc string, rounds int) (convertResult, error) {
	var ours, theirs []cost
	for round := range rounds {
		// With a state folder of its own, each export to Word pays for starting the file's history.
		u.env = []string{"XDG_STATE_HOME=" + filepath.Join(u.home, fmt.Sprint("state", round))}
		spent, err := u.timeRun("convert", c.from, c.to)
		ours = append(ours, spent)
		if err == nil && pandoc != "" {
			spent, err = user{quire: pandoc, home: u.home}.timeRun("--from", c.pandocFrom, "--to", c.pandocTo, "--output", "pandoc-"+c.to, c.from)
			theirs = append(theirs, spent)
		}
		if err != nil {
			return convertResult{}, err
		}
	}
	r := convertResult{Work: filepath.Ext(c.from)[1:] + " to " + filepath.Ext(c.to)[1:], Quire: medianCost(ours)}
	if pandoc != "" {
		r.Pandoc = medianCost(theirs)
		r.Time, r.Memory = round(r.Quire.Ms/r.Pandoc.Ms), round(r.Quire.PeakMB/max(r.Pandoc.PeakMB, 1))
	}
	return r, nil
}

func (u user) timeRun(args ...string) (cost, error) {
	start := time.Now()
	ended, err := u.run(nil, args...)
	if err != nil {
		return cost{}, err
	}
	return costSince(start, ended), nil
}

// section is Markdown in which # stands for the section's number, and each @ for six words.
const section = `Part #
------

@ @ **@** @ @ *@* @ @ [@](https://example.org/#) @ @.[^#]

@ @ @ @ @ ` + "`@`" + ` @ @ @ @ @ @.

- @ @
- @ **@**
  1. @
  2. @

> @ @ @ @

| Item | Count | Remark |
| --- | --: | --- |
| @ | # | @ |
| @ | # | *@* |

@ @ @ @ @ @ @ @ @ @ @ @ @ @.

[^#]: @ @.

`

// writeReport writes whole sections until there are so many bytes. Like prose.write, it never has them in memory.
func writeReport(path string, size int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out, p := bufio.NewWriter(file), newProse()
	for number, written := 1, 0; written < size; number++ {
		for i, fixed := range strings.Split(strings.ReplaceAll(section, "#", fmt.Sprint(number)), "@") {
			var words []string
			for i > 0 && len(words) < 6 {
				words = append(words, p.words[p.common.Uint64()])
			}
			n, _ := out.WriteString(strings.Join(words, " ") + fixed) // Flush has the error
			written += n
		}
	}
	return errors.Join(out.Flush(), file.Close())
}
