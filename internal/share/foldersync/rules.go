package foldersync

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
)

// rules decide what this user shares. Ignore files are shared like any other, so a peer
// can edit them. A path must therefore pass twice: by the files as they are, and by
// what they would be if peers could only add exclusions. The second is kept in the journal.
type rules struct {
	env   *Env
	index *index
	dir   *folder.Dir
	git   folder.Git

	spellings spellings

	state            catalog.Rules
	current, trusted *folder.Rules // nil until they are needed
	outdated         bool          // they have changed, so every path must be looked at again
}

// refresh reads the journal's part, at the start of a pass.
func (r *rules) refresh() {
	r.spellings = spellings{dir: r.dir}
	state, err := catalog.Get[catalog.Rules](r.index.Catalog)
	if r.index.check(err) && (!maps.Equal(state.Files, r.state.Files) || !maps.Equal(state.HeldBack, r.state.HeldBack)) {
		r.state = state
		r.reset()
	}
}

func (r *rules) reset() {
	r.outdated = r.outdated || r.current != nil
	r.current, r.trusted = nil, nil
}

func (r *rules) key(name string) string { return r.index.folderKey(name) }

func (r *rules) set(name string, file catalog.RuleFile) {
	if r.state.Files[r.key(name)] == file {
		return
	}
	if r.state.Files == nil {
		r.state.Files = map[string]catalog.RuleFile{}
	}
	r.state.Files[r.key(name)] = file
	catalog.Set(r.index.Catalog, r.state)
}

// observe reads an ignore file, and reports whether it has changed.
func (r *rules) observe(name string) (file catalog.RuleFile, changed bool) {
	file = r.state.Files[r.key(name)]
	text := strings.ToValidUTF8(string(r.dir.ReadRules(name)), "?") // JSON would not keep other bytes
	if text == file.Seen {
		return file, false
	}
	file.Trusted, file.Seen = trustedAfter(file, text), text
	r.set(name, file)
	return file, true
}

// trustedAfter returns the trusted rules, once a file has a new text.
func trustedAfter(file catalog.RuleFile, text string) string {
	if !file.Peer && file.Trusted == file.Seen {
		return text
	}
	after, trusted := ruleLines(text), ruleLines(file.Trusted)
	had, has := setOf(ruleLines(file.Seen)), setOf(after)
	if !file.Peer {
		trusted = slices.DeleteFunc(trusted, func(line string) bool { return had[line] && !has[line] })
	}
	isTrusted := setOf(trusted)
	for _, line := range after {
		if !had[line] && !isTrusted[line] && (!file.Peer || line[0] != '!') {
			trusted, isTrusted[line] = append(trusted, line), true
		}
	}
	if slices.Equal(trusted, after) {
		return text
	}
	return strings.Join(trusted, "\n")
}

func setOf(lines []string) map[string]bool {
	set := make(map[string]bool, len(lines))
	for _, line := range lines {
		set[line] = true
	}
	return set
}

func ruleLines(text string) []string {
	return strings.FieldsFunc(strings.TrimPrefix(text, "\ufeff"), func(r rune) bool { return r == '\n' || r == '\r' })
}

// recheck reads an ignore file again, if that is what a path is.
func (r *rules) recheck(name string) {
	if !folder.IsIgnoreFile(name) {
		return
	}
	if _, changed := r.observe(name); changed {
		r.reset()
	}
}

// distrustPeers notes the ignore files to which a peer's change is on its way.
func (r *rules) distrustPeers() {
	if len(r.index.byPeers) > 0 {
		r.refresh()
	}
	for _, name := range slices.Sorted(maps.Keys(r.index.byPeers)) {
		r.distrust(name)
	}
}

func (r *rules) distrust(name string) {
	if _, known := r.state.Files[r.key(name)]; !known {
		r.recheck(name) // what it holds so far is this user's
	}
	file := r.state.Files[r.key(name)]
	file.Peer = true
	r.set(name, file)
}

// trustAgain is for a moment at which no change is on its way, but to the files that pending names.
func (r *rules) trustAgain(pending func(name string) bool) {
	for _, name := range slices.Sorted(maps.Keys(r.state.Files)) {
		if r.state.Files[name].Peer && !pending(name) {
			r.recheck(name)
			file := r.state.Files[name]
			file.Peer = false
			r.set(name, file)
		}
	}
}

// acceptAll makes the rules as they are the trusted ones, and holds nothing back.
func (r *rules) acceptAll() {
	r.state = catalog.Rules{}
	catalog.Set(r.index.Catalog, r.state)
	r.reset()
	r.outdated = true
}

func (r *rules) load() {
	if r.current != nil {
		return
	}
	r.current = folder.NewRules(r.git, func(name string) []byte {
		file, _ := r.observe(name)
		return []byte(file.Seen)
	})
	r.trusted = r.current.With(func(name string) []byte { return []byte(r.state.Files[r.key(name)].Trusted) })
}

// excludes returns why a path is not shared from or to this machine.
func (r *rules) excludes(name string, isDir bool) folder.Reason {
	if tree.IsVersionControl(path.Base(name)) {
		return folder.VersionControl
	}
	if r.env.Withheld != nil {
		if reason := r.env.Withheld(r.dir.Abs(name)); reason != "" {
			return reason
		}
	}
	r.load()
	if reason := r.current.Excludes(name, isDir); reason != "" {
		return reason
	}
	switch byPeer := r.trusted.Excludes(name, isDir) != ""; {
	case byPeer && !isDir && folder.HasSecretName(name):
		return folder.PeerLetSecretIn
	case byPeer:
		return folder.PeerLetIn
	case r.state.HeldBack[name]:
		return folder.HeldBack
	}
	return ""
}

// excludesFile is excludes for a file that is in the share, at a path where it is or is to be.
func (r *rules) excludesFile(f *catalog.File, name string) folder.Reason {
	reason := r.excludes(name, false)
	if spelt, known := r.spelt(name); !known {
		return cmp.Or(reason, folder.BadName)
	} else if spelt != name {
		reason = cmp.Or(reason, r.excludes(spelt, false))
	}
	if f.Exempt && (f.Disk.Path == "" || f.Disk.Path == name) && yieldsToShare(reason) {
		return ""
	}
	return reason
}

// spelt returns a file's path with its folders as this disk spells them. See [spellings.of].
func (r *rules) spelt(name string) (string, bool) {
	dir, known := r.speltFolder(tree.Parent(name))
	return path.Join(dir, path.Base(name)), known
}

func (r *rules) speltFolder(name string) (string, bool) {
	if !r.index.ignoresCase {
		return name, true
	}
	return r.spellings.of(name)
}

// yieldsToShare reports whether a file that was shared despite a reason may be written by someone who joins.
func yieldsToShare(reason folder.Reason) bool {
	return slices.Contains([]folder.Reason{folder.IgnoredByGit, folder.Secret, folder.HeldBack, folder.PeerLetIn, folder.PeerLetSecretIn}, reason)
}

// excludesContent returns why a new file is not shared, going by what it holds.
func (r *rules) excludesContent(name string, data []byte) folder.Reason {
	r.load()
	switch {
	case !folder.IsPrivateKey(data):
	case !r.current.LetsIn(name, false):
		return folder.Secret
	case !r.trusted.LetsIn(name, false):
		return folder.PeerLetSecretIn
	}
	return ""
}
