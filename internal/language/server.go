package language

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// A Server is a row of the settings.
type Server struct {
	Command    []string `toml:"command"`    // an empty list turns it off
	Extensions []string `toml:"extensions"` // of its files, without the dot
	Roots      []string `toml:"roots"`      // files that stand at the top of a project
	Install    string   `toml:"-"`          // how to get it
}

// Servers has them by the name of their language.
type Servers map[string]Server

func builtIn() Servers {
	f := strings.Fields
	return Servers{
		"go":     {f("gopls"), f("go"), f("go.work go.mod"), "go install golang.org/x/tools/gopls@latest"},
		"python": {f("pyright-langserver --stdio"), f("py pyi"), f("pyproject.toml pyrightconfig.json setup.py"), "npm install -g pyright"},
		"typescript": {
			f("typescript-language-server --stdio"), f("ts tsx mts cts js jsx mjs cjs"), f("tsconfig.json jsconfig.json package.json"),
			"npm install -g typescript-language-server typescript@6", // 7 has no tsserver, which it runs
		},
		"rust": {f("rust-analyzer"), f("rs"), f("Cargo.lock Cargo.toml"), "rustup component add rust-analyzer"},
		"c":    {f("clangd"), f("c h cc cpp cxx hpp"), f("compile_commands.json compile_flags.txt .clangd"), "your system's clangd package"},
	}
}

// InForce returns the built-in servers as the user's have changed them, without any that is off.
func (own Servers) InForce() Servers {
	all := builtIn()
	for name, s := range own {
		was := all[name]
		if s.Command == nil {
			s.Command, s.Install = was.Command, was.Install
		}
		if s.Extensions == nil {
			s.Extensions = was.Extensions
		}
		if s.Roots == nil {
			s.Roots = was.Roots
		}
		for other, o := range all { // the user's wins an extension
			if _, set := own[other]; !set && len(s.Command) > 0 {
				o.Extensions = slices.DeleteFunc(o.Extensions, func(e string) bool { return slices.Contains(s.Extensions, e) })
				all[other] = o
			}
		}
		all[name] = s
	}
	maps.DeleteFunc(all, func(_ string, s Server) bool { return len(s.Command) == 0 })
	return all
}

// Extensions returns those that have a server.
func (all Servers) Extensions() (found []string) {
	for _, s := range all {
		found = append(found, s.Extensions...)
	}
	slices.Sort(found)
	return found
}

// For returns the name of a file's server, or "".
func (all Servers) For(path string) (name string) {
	for n, s := range all {
		if slices.Contains(s.Extensions, Extension(path)) {
			name = min(cmp.Or(name, n), n)
		}
	}
	return name
}

// Extension returns a path's, without the dot.
func Extension(path string) string { return strings.TrimPrefix(filepath.Ext(path), ".") }
