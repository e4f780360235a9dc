package runner

import (
	"path/filepath"
	"strings"

	"quire/internal/document/form"
	"quire/internal/language"
	"quire/internal/storage/folder"
	"quire/internal/text/diff"
	"quire/ui/internal/job"
)

const maxDifferences = 1000

// uncommitted finds none for a file that the commit lacks.
func uncommitted(t job.Uncommitted) (all []job.Difference) {
	raw := folder.FindRepository(filepath.Dir(t.Path)).Committed(t.Path, language.MaxText)
	committed, err := form.Read(t.Path, raw)
	if len(raw) == 0 || err != nil {
		return nil
	}
	was, now := committed.String(), t.Text.String()
	if strings.Contains(now, "\r\n") && !strings.Contains(was, "\r") { // git has converted them
		was = strings.ReplaceAll(was, "\n", "\r\n")
	}
	for _, h := range diff.Lines(now, was) {
		all = append(all, job.Difference{From: h.From, To: h.To, Added: h.Text == ""})
	}
	return all[:min(len(all), maxDifferences)]
}
