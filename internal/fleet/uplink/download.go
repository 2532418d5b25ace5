package uplink

import (
	"context"
	"errors"

	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// errMissing means that the centre cannot give what the car wants.
var errMissing = errors.New("the centre does not have it")

// download is the start of something that is being fetched. It outlasts an outage, and goes on where it was.
type download struct {
	want  fleet.Want
	name  string
	size  int64
	bytes []byte
}

// get returns all of what is wanted.
func (d *download) get(ctx context.Context, line *line, want fleet.Want) ([]byte, error) {
	if d.want != want {
		*d = download{want: want}
	}
	defer line.drop()
	asked := int64(len(d.bytes))
	for d.name == "" || int64(len(d.bytes)) < d.size {
		for line.isIdle() || asked < d.size && line.hasRoom() {
			if err := line.send(fleet.Asks, fleet.Ask{Centre: line.run, Want: want, Name: d.name, Offset: asked, Length: line.size}, line.size); err != nil {
				return nil, err
			}
			asked += int64(line.size)
		}
		var slice fleet.Slice
		if err := line.receive(ctx, &slice); err != nil {
			return nil, err
		}
		restarted, err := d.add(slice)
		if err != nil {
			return nil, err
		}
		if restarted {
			line.drop()
			asked = int64(len(d.bytes))
		}
	}
	whole := *d
	*d = download{}
	if seal.Hash(whole.bytes) != whole.name {
		return nil, errors.New("what came from the centre is not what it named")
	}
	return whole.bytes, nil
}

// add reports whether the slice is the start of other bytes than those so far.
func (d *download) add(slice fleet.Slice) (restarted bool, err error) {
	switch {
	case holdError(slice.Hold) != nil:
		return false, holdError(slice.Hold)
	case slice.Missing || slice.Size > fleet.MaxChunks*fleet.ChunkSize:
		return false, errMissing
	case slice.Name != d.name:
		d.name, d.size, d.bytes, restarted = slice.Name, slice.Size, nil, true
	}
	if slice.Offset != int64(len(d.bytes)) || len(slice.Data) == 0 {
		*d = download{}
		return false, errors.New("the centre has sent another part than was asked for")
	}
	d.bytes = append(d.bytes, slice.Data...)
	return restarted, nil
}
