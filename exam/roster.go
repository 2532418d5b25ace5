package exam

// RosterEntry is a candidate who is expected, and how their last attempt stands.
type RosterEntry struct {
	Candidate
	Day   string `json:"day"`   // the local date of the upload
	State State  `json:"state"` // empty before the first attempt
	Score *int   `json:"score"`
}
