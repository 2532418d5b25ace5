package nmea

import "strings"

// BESTPOSA is the position, as a NovAtel-style log.
//
//	#BESTPOSA,COM3,0,0.0,FINESTEERING,1975,393343.000,00000000,0000,113;SOL_COMPUTED,SINGLE,28.23315179260,…*DB49BF3D
type BESTPOSA struct {
	Header
	Log
	Latitude             Optional[float64] `json:"latitude"`
	Longitude            Optional[float64] `json:"longitude"`
	HeightM              Optional[float64] `json:"height_m"` // above sea level
	GeoidM               Optional[float64] `json:"geoid_m"`  // of sea level above the ellipsoid
	Datum                string            `json:"datum"`
	LatitudeSigmaM       Optional[float64] `json:"latitude_sigma_m"`
	LongitudeSigmaM      Optional[float64] `json:"longitude_sigma_m"`
	HeightSigmaM         Optional[float64] `json:"height_sigma_m"`
	Station              string            `json:"station"`
	AgeS                 Optional[float64] `json:"age_s"` // of the corrections
	SolutionAgeS         Optional[float64] `json:"solution_age_s"`
	Tracked              Optional[int]     `json:"tracked"`
	Satellites           Optional[int]     `json:"satellites"` // used in the solution
	SatellitesL1         Optional[int]     `json:"satellites_l1"`
	SatellitesMulti      Optional[int]     `json:"satellites_multi"` // used on several frequencies
	ExtendedStatus       Optional[int]     `json:"extended_status"`
	GalileoBeidouSignals Optional[int]     `json:"galileo_beidou_signals"`
	GPSGlonassSignals    Optional[int]     `json:"gps_glonass_signals"`
}

func decodeBESTPOSA(f *fields) BESTPOSA {
	return BESTPOSA{
		Header:               f.head(30),
		Log:                  decodeLog(f),
		Latitude:             f.within(12, "latitude", 90),
		Longitude:            f.within(13, "longitude", 180),
		HeightM:              f.number(14, "height"),
		GeoidM:               f.number(15, "geoid"),
		Datum:                f.text(16),
		LatitudeSigmaM:       f.number(17, "latitude sigma"),
		LongitudeSigmaM:      f.number(18, "longitude sigma"),
		HeightSigmaM:         f.number(19, "height sigma"),
		Station:              strings.Trim(f.text(20), `"`),
		AgeS:                 f.number(21, "age"),
		SolutionAgeS:         f.number(22, "solution age"),
		Tracked:              f.integer(23, "tracked"),
		Satellites:           f.integer(24, "satellites"),
		SatellitesL1:         f.integer(25, "satellites l1"),
		SatellitesMulti:      f.integer(26, "satellites multi"),
		ExtendedStatus:       f.hex(28, "extended status"),
		GalileoBeidouSignals: f.hex(29, "galileo beidou signals"),
		GPSGlonassSignals:    f.hex(30, "GPS and GLONASS signals"),
	}
}
