package pdf

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/docx"
	"quire/internal/richtext/html"
)

// A converter is a program that turns a file in a folder into outputName there.
type converter struct {
	name      string
	commands  []string // to look for on the PATH, or with a folder, in that place
	input     string   // the name of the file that it reads
	write     func(page *blocks.Page, defaultTitle string) ([]byte, blocks.Losses)
	arguments func(folder string) []string
}

func libreOffice() converter {
	const input = "document.docx"
	return converter{
		name: "LibreOffice", input: input, write: docx.Print,
		commands: append([]string{"soffice", "libreoffice"},
			usualPlaces(runtime.GOOS, []string{"LibreOffice.app/Contents/MacOS/soffice"}, []string{`LibreOffice\program\soffice.exe`})...),
		arguments: func(folder string) []string {
			return []string{"-env:UserInstallation=" + fileAddress(filepath.Join(folder, "profile")), "--headless", "--norestore", "--nolockcheck",
				"--convert-to", "pdf:writer_pdf_Export", "--outdir", folder, filepath.Join(folder, input)}
		},
	}
}

func chromium() converter {
	const input = "document.html"
	return converter{
		name: "Chromium", input: input, write: html.Print,
		commands: append([]string{"chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"}, usualPlaces(runtime.GOOS,
			[]string{"Chromium.app/Contents/MacOS/Chromium", "Google Chrome.app/Contents/MacOS/Google Chrome"},
			[]string{`Chromium\Application\chrome.exe`, `Google\Chrome\Application\chrome.exe`})...),
		arguments: func(folder string) []string {
			return slices.Concat(chromiumFlags(os.Geteuid() == 0), []string{"--user-data-dir=" + filepath.Join(folder, "profile"),
				"--print-to-pdf=" + filepath.Join(folder, outputName), fileAddress(filepath.Join(folder, input))})
		},
	}
}

func chromiumFlags(root bool) []string {
	flags := []string{
		"--headless", "--disable-gpu", "--no-first-run", "--no-default-browser-check", "--disable-extensions", "--disable-breakpad",
		"--password-store=basic", "--use-mock-keychain", // or it may ask for the user's keyring
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-pings",
		"--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", // a proxy would resolve names for it
		"--no-pdf-header-footer", "--generate-pdf-document-outline",
	}
	if root {
		flags = append(flags, "--no-sandbox") // as root it refuses to start with one
	}
	return flags
}

// usualPlaces returns where installers put a program on the systems that leave it off the PATH.
func usualPlaces(system string, onMac, onWindows []string) (places []string) {
	add := func(folder, separator string, names []string) {
		for _, name := range names {
			places = append(places, folder+separator+name)
		}
	}
	switch system {
	case "darwin":
		add("/Applications", "/", onMac)
		if home, err := os.UserHomeDir(); err == nil {
			add(home+"/Applications", "/", onMac)
		}
	case "windows":
		for _, variable := range []string{"ProgramFiles", "ProgramFiles(x86)", "LocalAppData"} {
			if folder := os.Getenv(variable); folder != "" {
				add(folder, `\`, onWindows)
			}
		}
	}
	return places
}

// find returns the program's path, or "".
func (c converter) find() string {
	for _, command := range c.commands {
		if path, err := exec.LookPath(command); err == nil {
			return path
		}
	}
	return ""
}

func fileAddress(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}
