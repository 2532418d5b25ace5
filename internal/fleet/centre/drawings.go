package centre

import (
	"context"
	"slices"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// inForce holds the newest version of each car's model by its vehicle, and the site's under "".
type inForce map[string]exam.DrawingVersion

func newestOf(oldestFirst []exam.DrawingVersion) inForce {
	newest := inForce{}
	for _, v := range oldestFirst {
		newest[v.Vehicle] = v
	}
	return newest
}

// forCar leaves out what nobody has uploaded at the centre, so that the car keeps its own.
func (newest inForce) forCar(vehicle string) (versions []exam.DrawingVersion) {
	for _, key := range []string{vehicle, ""} {
		if v, found := newest[key]; found && !archive.IsAdopted(v) {
			versions = append(versions, v)
		}
	}
	return versions
}

// packedDrawing packs a drawing once for all the cars that ask for it.
func (c *Centre) packedDrawing(ctx context.Context, vehicle, sha256 string) (*download, error) {
	const kept = 16
	versions := c.lists.Load().drawings.forCar(vehicle)
	at := slices.IndexFunc(versions, func(v exam.DrawingVersion) bool { return v.SHA256 == sha256 })
	if at < 0 {
		return nil, errNotTheCars
	}
	c.packing.Lock()
	defer c.packing.Unlock()
	if whole := c.packedDrawings[sha256]; whole != nil {
		return whole, nil
	}
	file, err := c.archive.Drawing(ctx, seal.Drawing{Kind: versions[at].Kind, SHA256: sha256})
	if err != nil {
		return nil, err
	}
	packed, err := fleet.PackList(string(file))
	if err != nil {
		return nil, err
	}
	if len(c.packedDrawings) >= kept {
		clear(c.packedDrawings)
	}
	c.packedDrawings[sha256] = newDownload(packed)
	return c.packedDrawings[sha256], nil
}
