package nmea

// ZDA is the time and date.
//
//	$GPZDA,004401.00,16,11,2017,8,0*6C
type ZDA struct {
	Header
	Time        Optional[TimeOfDay] `json:"time"`
	Date        Optional[Date]      `json:"date"`
	ZoneHours   Optional[int]       `json:"zone_hours"` // Time is UTC whatever the zone
	ZoneMinutes Optional[int]       `json:"zone_minutes"`
}

func decodeZDA(f *fields) ZDA {
	return ZDA{
		Header:      f.head(4),
		Time:        f.clock(1),
		Date:        f.longDate(2),
		ZoneHours:   f.signed(5, "zone hours"),
		ZoneMinutes: f.signed(6, "zone minutes"),
	}
}
