package remark

import (
	"slices"
	"testing"
)

func TestAUnionHasEachIDOnce(t *testing.T) {
	one, same, other := &Record{ID: ID{Offset: 1}}, &Record{ID: ID{Offset: 1}, Rev: 1}, &Record{ID: ID{Offset: 2}}
	if got := Union([]*Record{one}, []*Record{same, other}); !slices.Equal(got, []*Record{one, other}) {
		t.Errorf("it has %v", got)
	}
}
