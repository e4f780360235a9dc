package speller

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quire/internal/proof"
)

// ErrNoProgram says that no language can be checked.
var ErrNoProgram = errors.New("to check spelling, install hunspell or aspell, and a dictionary such as hunspell-en-us")

var errNoLanguage = errors.New("the language must be a tag such as en-GB or fr")

const defaultPatience = 10 * time.Second

// open starts the first program that has the language's own dictionary, or else one of its kin.
func (s *Speller) open(life context.Context, l proof.Language) (*pipe, error) {
	programs := slices.DeleteFunc([]string{"hunspell", "aspell"}, func(name string) bool {
		_, err := exec.LookPath(name)
		return err != nil
	})
	if len(programs) == 0 {
		return nil, ErrNoProgram
	} else if l.Base == "" {
		return nil, errNoLanguage
	}
	problem := fmt.Errorf("there is no dictionary for %s; install one, such as %s-%s", l, programs[0], packageOf(l, programs[0]))
	own := []string{l.String()}
	kin := append(l.Kin(), installed(l)...)
	if l.Region == "" { // any region's is its own
		own, kin = append(own, kin...), nil
	}
	broken := map[string]bool{}
	for _, names := range [][]string{own, kin} {
		for _, program := range programs {
			for i := 0; i < len(names) && !broken[program]; i++ {
				p, err := start(life, cmp.Or(s.Patience, defaultPatience), program, arguments(program, names[i]))
				if err == nil {
					return p, nil
				} else if !errors.Is(err, errEnded) {
					broken[program], problem = true, fmt.Errorf("%s %w", program, err)
				}
			}
		}
	}
	return nil, problem
}

func arguments(program, dictionary string) []string {
	if program == "aspell" {
		return []string{"-a", "--encoding=utf-8", "--mode=none", "--lang=" + dictionary}
	}
	return []string{"-a", "-i", "UTF-8", "-d", dictionary}
}

// packageOf returns how the name of Debian's package for a language ends.
func packageOf(l proof.Language, program string) string {
	if program == "hunspell" && l.Base == "en" {
		return "en-" + strings.ToLower(cmp.Or(l.Region, "us"))
	}
	return l.Base
}

// installed returns the names of hunspell's dictionaries for the regions of a language.
func installed(l proof.Language) (names []string) {
	for _, dir := range append(filepath.SplitList(os.Getenv("DICPATH")), "/usr/share/hunspell", "/usr/share/myspell", "/Library/Spelling") {
		paths, _ := filepath.Glob(filepath.Join(dir, l.Base+"_??.dic")) // a folder that is no pattern has none
		for _, path := range paths {
			names = append(names, strings.TrimSuffix(filepath.Base(path), ".dic"))
		}
	}
	return names
}
