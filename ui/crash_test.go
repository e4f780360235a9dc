package ui

import (
	"strings"
	"testing"

	"quire/internal/workspace"
)

func TestPanicWhileClosingIsTold(t *testing.T) {
	s := newShell(&workspace.Workspace{}, nil, Options{})
	var told strings.Builder
	if s.tellLateCrash(&told) {
		t.Errorf("with no panic it says %q", &told)
	}
	s.workspace.Guard(func() { panic("a late fault") })
	if !s.tellLateCrash(&told) || !strings.Contains(told.String(), "a late fault") {
		t.Errorf("it says %q", &told)
	}
}
