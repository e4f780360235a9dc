// Package page serves the editor for browsers. Its source is in web, and go generate builds that into dist. A
// binary that was built without it has the plain page alone. The package has no state, and does nothing at start.
package page

//go:generate npm --prefix web ci --ignore-scripts --silent
//go:generate npm --prefix web run --silent build

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"embed"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"strings"
)

//go:embed all:dist plain.html
var embedded embed.FS

// A Page is the files of one.
type Page struct {
	files fs.FS
	plain bool
}

// New returns the page that was built in, or with plain, one with no script.
func New(plain bool) Page { return Page{embedded, plain} }

// Serve answers a request for the page or one of its files, under any path. It reports false for any other.
func (p Page) Serve(w http.ResponseWriter, r *http.Request) bool {
	folder, name := path.Split(r.URL.Path)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if name == "" {
		p.serveIndex(w)
		return true
	}
	return !p.plain && strings.HasSuffix(folder, "/page/") && p.serveFile(w, r, name)
}

func (p Page) serveIndex(w http.ResponseWriter) {
	h := w.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Cache-Control", "no-cache")
	h.Set("Referrer-Policy", "no-referrer")
	index, err := fs.ReadFile(p.files, "dist/index.html")
	if p.plain || err != nil {
		// No script may run, so nothing can read the secret in the address.
		h.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
		index, _ = fs.ReadFile(embedded, "plain.html")
		if !p.plain {
			index = bytes.Replace(index, []byte("</html>"), []byte(unbuilt+"</html>"), 1)
		}
		_, _ = w.Write(index)
		return
	}
	nonce := rand.Text() // for the styles that CodeMirror adds
	h.Set("Content-Security-Policy", "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'nonce-"+nonce+
		"'; connect-src 'self'; img-src blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
	h.Set("Cross-Origin-Opener-Policy", "same-origin")
	_, _ = w.Write(bytes.Replace(index, []byte("{nonce}"), []byte(nonce), 1))
}

const unbuilt = `<p>This relay was built without its editor for browsers. Whoever runs it can use a release, or run
<code>go generate ./...</code>, which needs Node.js, and build it again.</p>
`

func (p Page) serveFile(w http.ResponseWriter, r *http.Request, name string) bool {
	encoding := "br"
	data, err := fs.ReadFile(p.files, "dist/"+name+".br")
	if err != nil || !accepts(r, encoding) {
		encoding = "gzip"
		data, err = fs.ReadFile(p.files, "dist/"+name+".gz")
	}
	if err != nil {
		return false
	}
	h := w.Header()
	h.Set("Content-Type", map[string]string{".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".txt": "text/plain; charset=utf-8"}[path.Ext(name)])
	h.Set("Vary", "Accept-Encoding")
	h.Set("Cache-Control", "no-cache")
	if strings.Contains(name, "-") { // it is named by its contents
		h.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	if name == "worker.js" {
		h.Set("Service-Worker-Allowed", "../")
	}
	if accepts(r, encoding) {
		h.Set("Content-Encoding", encoding)
		h.Set("Content-Length", strconv.Itoa(len(data)))
		_, _ = w.Write(data)
	} else if plain, err := gzip.NewReader(bytes.NewReader(data)); err == nil {
		_, _ = io.Copy(w, plain)
	}
	return true
}

func accepts(r *http.Request, encoding string) bool {
	for offer := range strings.SplitSeq(r.Header.Get("Accept-Encoding"), ",") {
		if name, weight, weighted := strings.Cut(strings.TrimSpace(offer), ";"); name == encoding {
			return !weighted || strings.Trim(weight, " q=0.") != ""
		}
	}
	return false
}
