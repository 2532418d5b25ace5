package exam

// Summary is what is fixed for good when a session stops, before it has a score.
type Summary struct {
	Report      Report `json:"report"`
	TrackSHA256 string `json:"track_sha256"` // of the track file, in hexadecimal
	RawSHA256   string `json:"raw_sha256"`
	Signature   []byte `json:"signature"` // by the recorder's key, so that a change before the score shows

	Remark *Finding `json:"-"` // made later, at the centre, and so neither signed nor sealed
}

// Record is all of a finished session but its points and raw bytes.
type Record struct {
	Session   Session    `json:"session"`
	Summary   Summary    `json:"summary"`
	Events    []Event    `json:"events"`
	Marks     []Mark     `json:"marks"`
	Revisions []Revision `json:"revisions"`
}
