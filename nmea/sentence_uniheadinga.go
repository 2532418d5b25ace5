package nmea

// HEADING3A is Bynav's name for the fields of [HEADINGA].
type HEADING3A HEADINGA

func decodeHEADING3A(f *fields) HEADING3A { return HEADING3A(decodeHEADINGA(f)) }

// UNIHEADINGA is the body of [HEADINGA] under Unicore's own header, which has no
// port, sequence or receiver status, and counts its time in milliseconds.
//
//	#UNIHEADINGA,85,GPS,FINE,2409,91818000,0,0,18,16;SOL_COMPUTED,NARROW_INT,1.2500,17.1887,-1.25,…*AAAB28AD
type UNIHEADINGA HEADINGA

func decodeUNIHEADINGA(f *fields) UNIHEADINGA {
	return UNIHEADINGA(decodeHeadingLog(f, decodeUnicoreLog(f)))
}

func decodeUnicoreLog(f *fields) Log {
	log := Log{
		IdlePercent:    f.number(1, "idle time"),
		TimeStatus:     f.text(3),
		Time:           f.gpsTime(4, 1000),
		Version:        f.text(7),
		SolutionStatus: f.text(10),
		SolutionType:   f.text(11),
		Quality:        logQuality(f, 10),
	}
	// BeiDou's weeks and seconds count from another day, and must not pass for GPS time.
	if reference := f.text(2); reference != "GPS" {
		f.fail("time reference", reference)
	}
	if log.TimeStatus == "UNKNOWN" {
		log.Time = Optional[GPSTime]{}
	}
	return log
}
