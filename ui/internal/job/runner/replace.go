package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"quire/internal/app/bounded"
	"quire/internal/document/form"
	"quire/internal/language"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
	"quire/internal/text/search"
	"quire/ui/internal/job"
)

const (
	maxReplacedFiles = 500 // each of which is opened
	maxReplacements  = 100_000
	maxPreviewed     = 2000
	previewReach     = 40 // bytes on either side
)

func replaceInFolder(ctx context.Context, t job.ReplaceInFolder) (*language.Answer, search.Skipped, error) {
	names, err := folder.Files(ctx, ".")
	a, skipped, seen := &language.Answer{}, search.Skipped{}, map[string]bool{}
	if err != nil {
		return nil, skipped, err // part of a folder would be worse than none
	}
	for _, name := range names {
		file, err := textOf(name, t.Open)
		if err != nil {
			skipped.Unreadable++
			continue
		}
		source := file.Bytes.String()
		if strings.Contains(source[:min(len(source), 8000)], "\x00") {
			skipped.Binary++
			continue
		}
		lineEnd := "\n"
		if first, _, _ := strings.Cut(source, "\n"); strings.HasSuffix(first, "\r") {
			lineEnd = "\r\n"
		}
		all, err := t.Pattern.Replacements(ctx, file.Bytes, 0, len(source)+1, t.Template, lineEnd)
		all = slices.DeleteFunc(all, func(r search.Replacement) bool { return source[r.From:r.To] == r.Text })
		switch {
		case err != nil || ctx.Err() != nil:
			return nil, skipped, cmp.Or(err, ctx.Err())
		case len(all) == 0 || seen[file.Path]:
			continue
		case len(a.Changes) == maxReplacedFiles || len(a.Places)+a.More+len(all) > maxReplacements:
			return nil, skipped, errors.New("that is over 500 files, or 100,000 replacements; narrow it down")
		}
		seen[file.Path] = true
		addReplacements(a, file, source, all)
	}
	return a, skipped, nil
}

// textOf returns a file as the editor has it open, or else would read it.
func textOf(name string, open []language.Text) (file language.Text, err error) {
	file.Path, err = textfile.OS{}.Resolve(name)
	if err != nil {
		return file, err
	}
	if i := slices.IndexFunc(open, func(t language.Text) bool { return t.Path == file.Path }); i >= 0 {
		return open[i], nil
	}
	raw, err := bounded.ReadFile(file.Path, textfile.MaxWhole)
	if err == nil {
		file.Bytes, err = form.Read(file.Path, raw)
	}
	return file, err
}

func addReplacements(a *language.Answer, file language.Text, source string, all []search.Replacement) {
	change := language.Change{Version: file.Version, Path: file.Path, Sum: language.Sum(source)}
	for _, r := range all {
		change.Hunks = append(change.Hunks, language.Hunk{From: r.From, To: r.To, Text: r.Text})
		if len(a.Places) == maxPreviewed {
			a.More++
			continue
		}
		line, _ := file.Bytes.LineAt(r.From)
		before, after := source[max(0, r.From-previewReach):r.From], source[r.To:min(len(source), r.To+previewReach)]
		after, _, _ = strings.Cut(after, "\n")
		words := before[strings.LastIndexByte(before, '\n')+1:] + "[" + source[r.From:min(r.To, r.From+longestLine)] + " → " + r.Text[:min(len(r.Text), longestLine)] + "]" + after
		a.Places = append(a.Places, language.Place{Version: file.Version, Pos: r.From, Path: file.Path, Line: line + 1, Words: strings.TrimSpace(strings.ToValidUTF8(words, ""))})
	}
	a.Changes = append(a.Changes, change)
}
