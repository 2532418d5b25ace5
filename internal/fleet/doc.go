// Package fleet is the protocol between cars and their centre: the subjects, the
// messages, their encryption and the join file. Package uplink is the car's end, and
// package centre the other. docs/development.md describes an exchange.
//
// Released cars and centres speak it, so nothing here may change its meaning.
package fleet
