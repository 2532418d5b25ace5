package fleet

import "strings"

// Stream is the JetStream work queue that holds the first release's chunks. All other messages are
// plain NATS messages, because a late one is worse than none.
const Stream = "EXAMTRACK"

// Kind is the last part of a subject, and says what its messages are.
type Kind string

// The kinds of message.
const (
	Beats    Kind = "beat"
	Polls    Kind = "poll"
	Chunks   Kind = "chunk"
	Pieces   Kind = "piece"
	Asks     Kind = "ask"
	Admits   Kind = "admit"
	Commands Kind = "command"
	Replies  Kind = "inbox" // the prefix of the subjects on which a car waits for answers
	AnyKind  Kind = ">"
)

// AnyVehicle stands for every car in a subject.
const AnyVehicle = "*"

// Up returns the subject on which a car publishes.
func Up(vehicle string, kind Kind) string { return "examtrack.up." + vehicle + "." + string(kind) }

// Down returns the subject on which a car listens.
func Down(vehicle string, kind Kind) string { return "examtrack.down." + vehicle + "." + string(kind) }

// VehicleOf returns the car that a subject from [Up] or [Down] names.
func VehicleOf(subject string) string { return strings.Split(subject, ".")[2] }

// UserOf returns a car's NATS user name.
func UserOf(vehicle string) string { return "car-" + vehicle }
