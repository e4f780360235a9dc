package foldersync

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
)

// A Preview says what sharing a folder would send.
type Preview struct {
	Files   []string // in order
	Secrets []string // those of them that are likely secrets, which the rules let in
	Bytes   int64
	LeftOut map[string]folder.Reason // a folder's path ends in a slash
}

// Survey looks at a folder, and writes nothing. It fails with a LimitError if that is too large.
func Survey(env Env, root string) (p Preview, err error) {
	env.Table, env.Watch = &journal.MemoryTable{}, nil
	if err := catalog.Create(env.Table, catalog.Settings{Root: root}); err != nil {
		return p, err
	}
	f, err := Open(env)
	if err != nil {
		return p, err
	}
	err = f.act(func(m *mirror) error {
		if _, err := m.dir.FS.ReadDir(root); err != nil {
			return cause(err)
		}
		m.scan.run(new(budget(math.MaxInt)))
		fresh := slices.Sorted(maps.Keys(m.scan.fresh))
		if err := m.fits(fresh); err != nil {
			return err
		}
		for _, name := range fresh {
			size := m.scan.fresh[name].Stamp.Size
			reason, isKey := m.inspect(name, size)
			if reason != "" {
				m.scan.leaveOut(name, reason)
				continue
			}
			p.Files, p.Bytes = append(p.Files, name), p.Bytes+size
			if isKey || folder.HasSecretName(name) {
				p.Secrets = append(p.Secrets, name)
			}
		}
		p.LeftOut = m.scan.leftOut
		return nil
	})
	return p, err
}

// inspect returns why a new file would be left out once it is read, and whether it is a private key. It reads only its start.
func (m *mirror) inspect(name string, size int64) (reason folder.Reason, isKey bool) {
	file, err := m.dir.FS.Open(m.dir.Abs(name), false)
	if err != nil {
		return folder.Unreadable, false
	}
	defer file.Close()
	start := make([]byte, 100)
	n, _ := file.ReadAt(start, 0) // a short file ends early
	if size > folder.LargestKey {
		return "", false
	}
	return m.rules.excludesContent(name, start[:n]), folder.IsPrivateKey(start[:n])
}

// Describe returns lines that say what would be sent, and what would not.
func (p Preview) Describe() []string {
	total := fmt.Sprintf("%s to send, %s in all.", report.Count(len(p.Files), "file"), report.Size(p.Bytes))
	return slices.Concat([]string{total}, DescribeSecrets(p.Secrets), Describe(p.LeftOut))
}

// Gist is Describe in a few words, for when the files have gone.
func (p Preview) Gist() string {
	gist := "Sent " + report.Count(len(p.Files), "file")
	if len(p.Secrets) > 0 {
		gist += ", with " + report.Count(len(p.Secrets), "likely secret")
	}
	if len(p.LeftOut) > 0 {
		gist += fmt.Sprintf("; %d left out, which quire share --dry-run explains", len(p.LeftOut))
	}
	return gist + "."
}

// DescribeSecrets returns a line that names every likely secret that is to be sent, if there are any.
func DescribeSecrets(names []string) []string {
	if len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s to send, which the ignore rules let in: %s", report.Count(len(names), "likely secret"), strings.Join(names, ", "))}
}

// Describe returns lines that say what is left out: a count for each reason, and the first few paths.
func Describe(leftOut map[string]folder.Reason) (lines []string) {
	const named = 3
	byReason := groupBy(slices.Sorted(maps.Keys(leftOut)), func(name string) folder.Reason { return leftOut[name] })
	for _, reason := range slices.Sorted(maps.Keys(byReason)) {
		names := byReason[reason]
		line := fmt.Sprintf("%d left out (%s): %s", len(names), reason, strings.Join(names[:min(named, len(names))], ", "))
		if len(names) > named {
			line += ", …"
		}
		lines = append(lines, line)
	}
	return lines
}
