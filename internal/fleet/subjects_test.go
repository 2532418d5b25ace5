package fleet_test

import (
	"testing"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestNamesInNATSAreTheReleasedOnes(t *testing.T) {
	for _, c := range []struct{ name, got, want string }{
		{"beats", fleet.Up("01", fleet.Beats), "examtrack.up.01.beat"},
		{"polls", fleet.Up("01", fleet.Polls), "examtrack.up.01.poll"},
		{"chunks", fleet.Up("01", fleet.Chunks), "examtrack.up.01.chunk"},
		{"commands", fleet.Down("01", fleet.Commands), "examtrack.down.01.command"},
		{"replies", fleet.Down("01", fleet.Replies), "examtrack.down.01.inbox"},
		{"all of one car", fleet.Up("01", fleet.AnyKind), "examtrack.up.01.>"},
		{"one kind of all cars", fleet.Up(fleet.AnyVehicle, fleet.Chunks), "examtrack.up.*.chunk"},
		{"user", fleet.UserOf("01"), "car-01"},
		{"stream", fleet.Stream, "EXAMTRACK"},
	} {
		t.Run(c.name, func(t *testing.T) { Equal(t, "name", c.got, c.want) })
	}
}

func TestASubjectNamesItsCar(t *testing.T) {
	Equal(t, "going up", fleet.VehicleOf(fleet.Up("京A01", fleet.Beats)), "京A01")
	Equal(t, "going down", fleet.VehicleOf(fleet.Down("02", fleet.Replies)+".x.y"), "02")
}
