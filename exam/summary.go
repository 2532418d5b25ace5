package exam

// Summary is what is fixed for good when a session stops, before it has a score.
type Summary struct {
	Report      Report `json:"report"`
	TrackSHA256 string `json:"track_sha256"` // of the track file, in hexadecimal
	RawSHA256   string `json:"raw_sha256"`
	Signature   []byte `json:"signature"` // by the recorder's key, so that a change before the score shows
}
