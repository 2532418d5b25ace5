package datadir

import (
	"encoding/json"
	"path/filepath"
	"slices"

	"examtrack/internal/atomicfile"
)

// Vital is a file that a folder may never have had, but that cannot be made again once it has.
type Vital struct {
	Name   string
	Effect string // of its loss
}

func (d Dir) vitals() []Vital {
	return []Vital{
		{filepath.Base(string(d.Accounts())), "every account and token is gone, and this computer's own users need no login"},
		{filepath.Base(d.Vehicles()), "no car can connect, and the cars' exams cannot be held against their keys"},
		{filepath.Base(d.FleetCertificate()), "the centre gets a new certificate, which no join file knows"},
	}
}

// TakeStock notes which of those files the folder has, and returns those that have gone since the last time.
func (d Dir) TakeStock() (lost []Vital) {
	note := d.join("files.last")
	had, _ := atomicfile.ReadJSON[[]string](note) // without it the stock begins again
	var has []string
	for _, file := range d.vitals() {
		if exists(d.join(file.Name)) {
			has = append(has, file.Name)
		} else if slices.Contains(had, file.Name) {
			lost = append(lost, file)
		}
	}
	if !slices.Equal(had, has) {
		text, _ := json.Marshal(has)                                            // names always marshal
		_ = atomicfile.Replace(note, atomicfile.Shared, atomicfile.Bytes(text)) // the next call tries again
	}
	return lost
}
