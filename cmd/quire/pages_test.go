package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// manualPages returns the text of each page of the manual, by its path.
func manualPages(t *testing.T) map[string]string {
	t.Helper()
	pages := map[string]string{}
	for _, pattern := range []string{"../../*.md", "../../docs/*.md", "../../docs/*/*.md"} {
		paths, _ := filepath.Glob(filepath.FromSlash(pattern))
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			pages[path] = string(data)
		}
	}
	if len(pages) < 20 {
		t.Fatalf("only %d pages were found", len(pages))
	}
	return pages
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages := manualPages(t)
	link, code := regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`), regexp.MustCompile("`[^`\n]*`")
	heading, punctuation := regexp.MustCompile(`(?m)^#+ (.*)`), regexp.MustCompile(`[^\w -]`)
	for path, text := range pages {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			_, err := os.Stat(target)
			if err != nil || match[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(pages[target], -1), func(h []string) bool {
				return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == match[2]
			}) {
				t.Errorf("%s: nothing is at %s", path, match[0])
			}
		}
	}
}

func TestTheManualsCommandsHaveTheirFlags(t *testing.T) {
	line, flag := regexp.MustCompile("(?m)(?:^ *(?:\\$ )?|`)quire ([^`#|\n]*)"), regexp.MustCompile(`(?:^| )--([a-z-]+)`)
	for path, text := range manualPages(t) {
		for _, match := range line.FindAllStringSubmatch(text, -1) {
			root := rootCommand()
			root.InitDefaultCompletionCmd()
			root.InitDefaultVersionFlag()
			cmd, _, _ := root.Find(strings.Fields(match[1]))
			cmd.InitDefaultHelpFlag()
			for _, name := range flag.FindAllStringSubmatch(match[1], -1) {
				if cmd.Flag(name[1]) == nil {
					t.Errorf("%s: quire %s has no flag --%s", path, match[1], name[1])
				}
			}
		}
	}
}
