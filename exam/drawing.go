package exam

import (
	"time"

	"github.com/google/uuid"
)

// DrawingKind says what a drawing shows. A drawing is a survey that tracks are measured against.
type DrawingKind string

// The kinds of drawing.
const (
	ModelDrawing DrawingKind = "model" // the outline of one vehicle
	SiteDrawing  DrawingKind = "site"  // the lines on the ground
)

// Drawings names a car's model and a site by the SHA-256 of their files. Each is empty if there is none.
type Drawings struct {
	ModelSHA256 string `json:"model_sha256,omitempty"`
	SiteSHA256  string `json:"site_sha256,omitempty"`
}

// DrawingVersion is one upload or removal of a drawing. It is in force until the next of its kind and vehicle.
type DrawingVersion struct {
	ID      uuid.UUID   `json:"id"` // the same at the centre and in its cars
	Kind    DrawingKind `json:"kind"`
	Vehicle string      `json:"vehicle"` // empty for the site
	SHA256  string      `json:"sha256"`  // empty for a removal
	At      time.Time   `json:"at"`
	Actor   string      `json:"actor"`
}
