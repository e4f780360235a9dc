package page

import (
	"bytes"
	"compress/gzip"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
)

func built() Page {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte("the script"))
	_ = w.Close()
	return Page{files: fstest.MapFS{
		"dist/index.html":   {Data: []byte(`<script nonce="{nonce}">`)},
		"dist/main-A.js.gz": {Data: packed.Bytes()},
		"dist/main-A.js.br": {Data: []byte("brotli")},
	}}
}

func get(p Page, path, encodings string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
	r.Header.Set("Accept-Encoding", encodings)
	if !p.Serve(w, r) {
		return nil
	}
	return w
}

func TestAFileComesInAnEncodingThatWasOffered(t *testing.T) {
	for offered, want := range map[string]string{"gzip, deflate, br": "br", "gzip, br;q=0": "gzip", "gzip;q=0.5": "gzip", "": ""} {
		w := get(built(), "/under/a/path/page/main-A.js", offered)
		if got := w.Header().Get("Content-Encoding"); got != want || want == "" && w.Body.String() != "the script" || !strings.Contains(w.Header().Get("Cache-Control"), "immutable") {
			t.Errorf("%q gave %v and %q", offered, w.Header(), w.Body)
		}
	}
	for _, path := range []string{"/main-A.js", "/page/other.js", "/page/..", "/page/index.html"} {
		if get(built(), path, "gzip") != nil {
			t.Errorf("%s was served", path)
		}
	}
}

func TestEachPageHasItsOwnNonce(t *testing.T) {
	first, second := get(built(), "/", ""), get(built(), "/quire/", "")
	nonce := strings.Split(first.Body.String(), `"`)[1]
	if policy := first.Header().Get("Content-Security-Policy"); !strings.Contains(policy, "'nonce-"+nonce+"'") || strings.Contains(second.Body.String(), nonce) {
		t.Errorf("the pages are %q and %q, and the policy %q", first.Body, second.Body, policy)
	}
}

func TestThePlainPageRunsNoScript(t *testing.T) {
	asked := built()
	asked.plain = true
	for name, p := range map[string]Page{"asked for": asked, "not built": {files: fstest.MapFS{}}} {
		w := get(p, "/", "")
		if body := w.Body.String(); !strings.Contains(body, "quire join") || strings.Contains(body, "go generate") == p.plain ||
			strings.Contains(w.Header().Get("Content-Security-Policy"), "script") || get(p, "/page/main-A.js", "gzip") != nil {
			t.Errorf("%s: %v\n%s", name, w.Header(), body)
		}
	}
}
