package centre

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"examtrack/internal/atomicfile"
	"examtrack/internal/fleet"
)

// maxPartials is for each car. It sends one parcel at a time, but the queue may repeat chunks of earlier ones.
const maxPartials = 3

// A parcel's name becomes part of a file's name.
var parcelName = regexp.MustCompile(`^[0-9a-f]{64}$`)

func wellFormed(c fleet.Chunk) bool {
	return parcelName.MatchString(c.Parcel) && c.Index >= 0 && c.Index < c.Count && c.Count <= fleet.MaxChunks && len(c.Data) <= fleet.ChunkSize
}

// partials are the parcels that are on their way, each in a file.
type partials struct {
	dir       string
	byVehicle map[string][]*partial // oldest first
}

type partial struct {
	name, path string
	count      int
	have       map[int]bool
}

func newPartials(dir string) *partials {
	return &partials{dir: dir, byVehicle: map[string][]*partial{}}
}

// add writes a chunk into its parcel's file, and returns that parcel.
func (ps *partials) add(vehicle string, c fleet.Chunk) (*partial, error) {
	part := ps.findOrBegin(vehicle, c)
	if err := atomicfile.MakeDir(ps.dir); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(part.path, os.O_WRONLY|os.O_CREATE, atomicfile.Private)
	if err != nil {
		return nil, err
	}
	_, err = file.WriteAt(c.Data, int64(c.Index)*fleet.ChunkSize)
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	part.have[c.Index] = true
	return part, nil
}

func (ps *partials) findOrBegin(vehicle string, c fleet.Chunk) *partial {
	known := ps.byVehicle[vehicle]
	if at := slices.IndexFunc(known, func(p *partial) bool { return p.name == c.Parcel }); at >= 0 {
		return known[at]
	}
	if len(known) == maxPartials {
		ps.forget(vehicle, known[0])
	}
	part := &partial{name: c.Parcel, path: filepath.Join(ps.dir, vehicle+"-"+c.Parcel), count: c.Count, have: map[int]bool{}}
	ps.byVehicle[vehicle] = append(ps.byVehicle[vehicle], part)
	return part
}

func (ps *partials) forget(vehicle string, part *partial) {
	_ = os.Remove(part.path) // the next start clears what stays
	ps.byVehicle[vehicle] = slices.DeleteFunc(ps.byVehicle[vehicle], func(p *partial) bool { return p == part })
}

func (p *partial) whole() bool { return len(p.have) >= p.count }
