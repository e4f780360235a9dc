//go:build unix

package day

import (
	"fmt"
	"slices"
	"strings"
)

// A Plan says how long a day is, and seeds its choices.
type Plan struct {
	Keys    int // that edit the text; those that find a place are not counted
	Seed    uint64
	without []hazard
}

// A hazard is a part of the day that can be left out, to narrow a fault down.
type hazard string

const (
	kills       hazard = "kills"
	slowWriters hazard = "slow"   // which hold the file open while others type
	liveScripts hazard = "live"   // beside an editor or the watcher
	appenders   hazard = "append" // which add lines at the end
)

// LeaveOut takes hazards out of the plan, given their names with commas between.
func (p *Plan) LeaveOut(names string) error {
	known := []hazard{kills, slowWriters, liveScripts, appenders}
	for name := range strings.SplitSeq(names, ",") {
		if !slices.Contains(known, hazard(name)) {
			return fmt.Errorf("%q is not one of %v", name, known)
		}
		p.without = append(p.without, hazard(name))
	}
	return nil
}

func (p *Plan) has(h hazard) bool { return !slices.Contains(p.without, h) }
