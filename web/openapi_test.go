package web

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/format/roster"
	"examtrack/internal/measure"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
	"examtrack/recorder"
)

func loadSpec(t *testing.T) *openapi3.T {
	spec := Must(openapi3.NewLoader().LoadFromData(Must(files.ReadFile("openapi.yaml"))))
	OK(t, spec.Validate(t.Context()))
	return spec
}

func TestOpenAPIHasTheRoutes(t *testing.T) {
	t.Parallel()
	described, served := map[string]bool{}, map[string]bool{}
	for path, item := range loadSpec(t).Paths.Map() {
		for method := range item.Operations() {
			described[method+" "+strings.NewReplacer("{", ":", "}", "").Replace(path)] = true
		}
	}
	for _, st := range []station{carStation{}, centreStation{}} {
		for _, r := range (&server{station: st}).routes() {
			if strings.HasPrefix(r.path, api) || r.path == "/healthz" || r.path == "/metrics" {
				served[r.method+" "+r.path] = true
			}
		}
	}
	Equal(t, "routes", described, served)
}

func TestOpenAPIHasTheFields(t *testing.T) {
	t.Parallel()
	spec := loadSpec(t)
	for name, value := range map[string]any{
		"Error": exam.Error{}, "Session": exam.Session{}, "Report": exam.Report{}, "Finding": exam.Finding{}, "Mark": exam.Mark{},
		"RosterEntry": exam.RosterEntry{}, "Rejection": roster.Rejection{}, "AuditEntry": exam.AuditEntry{}, "Point": nmea.Solution{},
		"Receiver": recorder.ReceiverStatus{}, "Status": car.Status{}, "CentreStatus": centre.Status{}, "CarStatus": centre.CarStatus{},
		"Alarm": alarm.Alarm{}, "Unseen": alarm.Unseen{}, "SealCheck": archive.Check{},
		"Measures": measures{}, "Approach": measure.Approach{}, "Stop": measure.Stop{}, "Item": exam.Item{},
		"Drawing": drawing{}, "DrawingVersion": exam.DrawingVersion{}, "Warning": warning{},
		"Flag": review.Flag{}, "Tally": review.Tally{}, "Overview": catalogue.Overview{}, "Account": shownAccount{},
		"Verdict": verdict{}, "VerifiedFile": verifiedFile{}, "ImportedFile": importedFile{},
	} {
		t.Run(name, func(t *testing.T) {
			var fields []string
			for _, field := range reflect.VisibleFields(reflect.TypeOf(value)) {
				if tag, _, _ := strings.Cut(field.Tag.Get("json"), ","); tag != "" {
					fields = append(fields, tag)
				}
			}
			Equal(t, "fields", slices.Sorted(maps.Keys(spec.Components.Schemas[name].Value.Properties)), slices.Sorted(slices.Values(fields)))
		})
	}
}
