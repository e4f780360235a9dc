package folder

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"quire/internal/text/charset"
)

// HasSecretName reports whether a path is of a kind that usually holds keys or passwords.
func HasSecretName(name string) bool {
	name = "/" + strings.ToLower(name)
	base, ending := path.Base(name), path.Ext(name)
	switch base {
	case ".env", ".envrc", ".netrc", "_netrc", ".pgpass", ".npmrc", ".pypirc", ".git-credentials", ".htpasswd",
		"id_rsa", "id_dsa", "id_ecdsa", "id_ed25519", "id_ecdsa_sk", "id_ed25519_sk":
		return true
	}
	switch ending {
	case ".pem", ".key", ".p12", ".pfx", ".jks", ".keystore", ".ppk", ".kdbx", ".tfstate", ".env":
		return true
	case ".example", ".sample", ".template", ".dist":
		return false
	}
	return strings.HasPrefix(base, ".env.") ||
		slices.ContainsFunc([]string{"/.ssh/", "/.gnupg/", "/.aws/"}, func(dir string) bool { return strings.Contains(name, dir) })
}

// LargestKey is the size of the largest file that IsPrivateKey is worth asking about.
const LargestKey = 16 << 10

// IsPrivateKey reports whether a file starts as a private key in PEM, OpenSSH or PGP form does.
func IsPrivateKey(data []byte) bool {
	line, _, _ := bytes.Cut(data[:min(len(data), 100)], []byte{'\n'})
	return len(data) <= LargestKey && bytes.HasPrefix(line, []byte("-----BEGIN ")) && bytes.Contains(line, []byte("PRIVATE KEY"))
}

// IsBinary reports whether a file is not text: as in git, whether a zero byte comes early in it.
// UTF-16 and UTF-32 count as text if they have a byte order mark.
func IsBinary(data []byte) bool {
	return bytes.IndexByte(data[:min(len(data), 8000)], 0) >= 0 && charset.Marked(data) == charset.UTF8
}
