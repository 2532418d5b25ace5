package exam

// RosterEntry is a candidate who is expected, and how their last attempt stands. That is the one
// driven last, in any car. It is a void one only if all are.
type RosterEntry struct {
	Candidate        // whose Serial is empty if the roster's file had none
	Day       string `json:"day"`   // the local date of the upload
	State     State  `json:"state"` // empty before the first attempt
	Score     *int   `json:"score"`
	Attempt   int    `json:"attempt,omitempty"`
	Vehicle   string `json:"vehicle,omitempty"`
}
