package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

func TestTheTemplateHasEveryDefault(t *testing.T) {
	uncommented := regexp.MustCompile(`(?m)^# (\S+ = |\[)`).ReplaceAllString(template, "$1")
	for _, source := range []string{template, uncommented} {
		got, want := parse(source), parse("")
		got.source, got.bindings, got.Keys, got.Run, got.Servers = "", nil, nil, nil, nil
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the template gives %+v, want %+v", got, want)
		}
	}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Settings]()) {
		name := field.Tag.Get("toml")
		if name != "" && name != "-" && !strings.Contains(uncommented, "\n"+name+" = ") && !strings.Contains(uncommented, "["+name) {
			t.Errorf("template.toml lacks %s", name)
		}
	}
}

func TestCreateLeavesAFileAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "config.toml")
	if err := os.WriteFile(path, []byte("wrap = false"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := Create(path)
	if data, _ := os.ReadFile(path); err != nil || string(data) != "wrap = false" {
		t.Errorf("the file holds %q: %v", data, err)
	}
}
