package sim

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// FaultKinds lists what can be made to go wrong.
var FaultKinds = []string{"gap", "no-fix", "float", "no-heading", "jump", "repeat", "damage", "noise", "wrong-date"}

// Fault is a trouble that lasts for part of a drive.
type Fault struct {
	Kind      string
	From, For time.Duration
}

// ParseFault reads KIND@FROM+LENGTH, such as gap@10s+3s.
func ParseFault(text string) (Fault, error) {
	kind, times, _ := strings.Cut(text, "@")
	if !slices.Contains(FaultKinds, kind) {
		return Fault{}, fmt.Errorf("unknown fault %q: use %s", kind, strings.Join(FaultKinds, ", "))
	}
	fromText, forText, _ := strings.Cut(times, "+")
	from, fromErr := time.ParseDuration(fromText)
	length, forErr := time.ParseDuration(forText)
	if fromErr != nil || forErr != nil || from < 0 || length <= 0 {
		return Fault{}, fmt.Errorf("fault %q: write KIND@FROM+LENGTH, such as gap@10s+3s", text)
	}
	return Fault{Kind: kind, From: from, For: length}, nil
}

func faultAt(faults []Fault, kind string, at time.Duration) bool {
	return slices.ContainsFunc(faults, func(f Fault) bool { return f.Kind == kind && at >= f.From && at < f.From+f.For })
}
