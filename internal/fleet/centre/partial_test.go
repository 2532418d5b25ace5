package centre

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestAChunkMustFitItsParcel(t *testing.T) {
	name := seal.Hash(nil)
	for _, c := range []struct {
		name  string
		chunk fleet.Chunk
		want  bool
	}{
		{"the only one", fleet.Chunk{Parcel: name, Count: 1}, true},
		{"at every limit", fleet.Chunk{Parcel: name, Index: fleet.MaxChunks - 1, Count: fleet.MaxChunks, Data: make([]byte, fleet.ChunkSize)}, true},
		{"no name", fleet.Chunk{Count: 1}, false},
		{"a path before the name", fleet.Chunk{Parcel: "../" + name, Count: 1}, false},
		{"a path after the name", fleet.Chunk{Parcel: name + "/x", Count: 1}, false},
		{"a name in capitals", fleet.Chunk{Parcel: strings.ToUpper(name), Count: 1}, false},
		{"before the first", fleet.Chunk{Parcel: name, Index: -1, Count: 1}, false},
		{"after the last", fleet.Chunk{Parcel: name, Index: 1, Count: 1}, false},
		{"one of too many", fleet.Chunk{Parcel: name, Count: fleet.MaxChunks + 1}, false},
		{"too large", fleet.Chunk{Parcel: name, Count: 1, Data: make([]byte, fleet.ChunkSize+1)}, false},
	} {
		t.Run(c.name, func(t *testing.T) { Equal(t, "well formed", wellFormed(c.chunk), c.want) })
	}
}

func TestChunksMayComeInAnyOrderAndTwice(t *testing.T) {
	pieces := [][]byte{bytes.Repeat([]byte("a"), fleet.ChunkSize), bytes.Repeat([]byte("b"), fleet.ChunkSize), []byte("c")}
	ps := newPartials(t.TempDir())
	add := func(vehicle string, index int) *partial {
		return Must(ps.add(vehicle, fleet.Chunk{Parcel: seal.Hash(nil), Index: index, Count: 3, Data: pieces[index]}))
	}
	for _, index := range []int{2, 0, 2} {
		Equal(t, "whole without the middle", add("01", index).whole(), false)
	}
	Equal(t, "whole with another car's middle", add("02", 1).whole(), false)
	part := add("01", 1)
	Equal(t, "whole", part.whole(), true)
	Equal(t, "bytes", Must(os.ReadFile(part.path)), slices.Concat(pieces...))
}

func TestACarsOldestUnfinishedParcelMakesRoom(t *testing.T) {
	ps := newPartials(t.TempDir())
	add := func(parcel, index int) *partial {
		return Must(ps.add("01", fleet.Chunk{Parcel: seal.Hash([]byte{byte(parcel)}), Index: index, Count: 2}))
	}
	for parcel := range maxPartials + 1 {
		add(parcel, 0)
	}
	Equal(t, "files", len(Must(os.ReadDir(ps.dir))), maxPartials)
	Equal(t, "the second is still there", add(1, 1).whole(), true)
	Equal(t, "the first is still there", add(0, 1).whole(), false)
}
