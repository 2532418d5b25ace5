package nmea

// Log is how every decoded # log starts: its header, and the two fields that
// grade its solution.
type Log struct {
	Port           string            `json:"port"`
	Sequence       Optional[int]     `json:"sequence"`
	IdlePercent    Optional[float64] `json:"idle_percent"`
	TimeStatus     string            `json:"time_status"`
	Time           Optional[GPSTime] `json:"time"`
	ReceiverStatus string            `json:"receiver_status"`
	Version        string            `json:"version"`
	SolutionStatus string            `json:"solution_status"` // such as SOL_COMPUTED
	SolutionType   string            `json:"solution_type"`   // such as NARROW_INT
	Quality        Quality           `json:"quality"`
}

func decodeLog(f *fields) Log {
	log := Log{
		Port:           f.text(1),
		Sequence:       f.integer(2, "sequence"),
		IdlePercent:    f.number(3, "idle time"),
		TimeStatus:     f.text(4),
		Time:           f.gpsTime(5, 1),
		ReceiverStatus: f.text(7),
		Version:        f.text(9),
		SolutionStatus: f.text(10),
		SolutionType:   f.text(11),
		Quality:        logQuality(f, 10),
	}
	if log.TimeStatus == "UNKNOWN" {
		log.Time = Optional[GPSTime]{}
	}
	return log
}
