// Package nmea reads what GNSS receivers send: NMEA 0183, the driving exam's
// KSXT, the heading sentences of dual-antenna receivers and NovAtel-style logs.
//
// It has three layers, each usable alone:
//
//   - A [Framer] finds the lines in a stream that also holds binary data.
//   - [Parse] and [Frame.Decode] check a line and return a typed [Sentence].
//   - An [Assembler] does both, and joins the sentences of each moment into one
//     [Epoch], from which it can compose a KSXT line.
//
// An empty field is absent, never zero: see [Optional]. Each sentence's own
// quality codes are translated to one [Quality]. Angles are in degrees; other
// units stand in the field's name (M, MS for m/s, KMH, Knots, S).
//
// Files named sentence_* each decode one type. Files named assembler_* join sentences into epochs.
//
// The package starts no goroutine, reads no clock and logs nothing.
package nmea
