package exam

// Link is a seal's place in its recorder's chain.
type Link struct {
	Signer   string `json:"signer"`   // the recorder's public key, in base64
	Sequence int64  `json:"sequence"` // counts from 1
	SHA256   string `json:"sha256"`   // of the seal's file
	Previous string `json:"previous"` // the SHA256 of the seal before; empty for the first
}

// Seal is a seal's file, and its place in the chain.
type Seal struct {
	Link
	File []byte
}
