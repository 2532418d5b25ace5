package recorder

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"examtrack/nmea"
)

const (
	skyMemory = 10 * time.Second
	maxSky    = 256
)

// Satellite is one satellite in view, from GSV.
type Satellite struct {
	Talker string `json:"talker"`
	nmea.Satellite
}

type skyKey struct {
	talker string
	id     int
}

type sighting struct {
	Satellite
	at time.Time
}

type sky map[skyKey]sighting

func (s sky) add(gsv nmea.GSV) {
	for _, seen := range gsv.Satellites.All() {
		key := skyKey{gsv.Talker, seen.ID}
		if _, known := s[key]; seen.Elevation.Valid && seen.Azimuth.Valid && (known || len(s) < maxSky) {
			s[key] = sighting{Satellite{gsv.Talker, seen}, time.Now()}
		}
	}
}

func (s sky) inView() []Satellite {
	maps.DeleteFunc(s, func(_ skyKey, seen sighting) bool { return time.Since(seen.at) > skyMemory })
	view := make([]Satellite, 0, len(s))
	for _, seen := range s {
		view = append(view, seen.Satellite)
	}
	slices.SortFunc(view, func(a, b Satellite) int { return cmp.Or(cmp.Compare(a.Talker, b.Talker), a.ID-b.ID) })
	return view
}
