package sim

import (
	"fmt"
	"strings"
)

const (
	kmh   = 3.6
	knots = 3.6 / 1.852
)

// ksxt returns the body up to field 19, which all dialects share.
func ksxt(e *epoch, time string) string {
	s := e.State
	if e.heading == none {
		s.Heading, s.Pitch, s.Roll = 0, 0, 0
	}
	if e.position == none {
		s = State{}
	}
	return fmt.Sprintf("KSXT,%s,%.8f,%.8f,%.4f,%.2f,%.2f,%.2f,%.3f,%.2f,%s,%s,24,26,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f",
		time, s.Longitude, s.Latitude, s.HeightM, s.Heading, s.Pitch, s.Course, s.SpeedMS*kmh, s.Roll,
		e.position.as("0", "2", "3"), e.heading.as("0", "2", "3"),
		s.EastM, s.NorthM, s.UpM, s.EastMS*kmh, s.NorthMS*kmh, s.UpMS*kmh)
}

const ksxtTime = "20060102150405.00"

func unicoreKSXT(e *epoch) string { return Line(ksxt(e, e.Time.Format(ksxtTime)) + ",,") }
func millisKSXT(e *epoch) string  { return Line(ksxt(e, e.Time.Format(ksxtTime+"0")) + ",,,") }

func bynavKSXT(e *epoch) string {
	return CRCLine("$" + ksxt(e, e.Time.Format(ksxtTime)) + ",1.0,30,")
}

func documentKSXT(e *epoch) string {
	return "$" + ksxt(e, strings.Replace(e.Time.Format(ksxtTime), ".", "", 1)) + ",,*FFFFFFFF\r\n"
}

// terminalKSXT has 46 fields: an exam terminal adds vehicle signals and serial numbers.
func terminalKSXT(e *epoch) string {
	return Line(ksxt(e, e.Time.Format(ksxtTime)) + strings.Repeat(",0000000000", 25) + ",CAR 1#,SIM/ON")
}

func gga(e *epoch) string {
	return line("GPGGA,%s,%s,%s,26,0.6,%.4f,M,-3.200,M,1.0,0001", e.clock(), e.coordinates(), e.position.gga(), e.HeightM)
}

func rmc(e *epoch) string { return Line(rmcBody(e)) }

// rmc4 ends in NMEA 4's navigational status, without which F and R do not mean RTK.
func rmc4(e *epoch) string { return Line(rmcBody(e) + "," + e.position.as("V", "S", "S")) }

func rmcBody(e *epoch) string {
	return fmt.Sprintf("GPRMC,%s,%s,%s,%.3f,%.2f,%s,,,%s", e.clock(), e.position.as("V", "A", "A"), e.coordinates(),
		e.SpeedMS*knots, e.Course, e.Time.Format("020106"), e.position.as("N", "F", "R"))
}

func gll(e *epoch) string {
	return line("GPGLL,%s,%s,%s", e.coordinates(), e.clock(), e.position.as("V,N", "A,F", "A,R"))
}

func gsi(e *epoch) string {
	return line("GPGSI,%s,%s,%.6f,%.6f,%s,26,0.60,%.4f,M,-3.20,M,1,1,0.90",
		e.clock(), e.coordinates(), 3519700+e.NorthM, 518900+e.EastM, e.position.gga(), e.HeightM)
}

func vtg(e *epoch) string {
	return line("GPVTG,%.2f,T,,M,%.3f,N,%.3f,K,%s", e.Course, e.SpeedMS*knots, e.SpeedMS*kmh, e.position.as("N", "D", "D"))
}

func zda(e *epoch) string { return line("GPZDA,%s,%s,00,00", e.clock(), e.Time.Format("02,01,2006")) }

func gsa(*epoch) string { return Line("GPGSA,A,3,02,05,12,15,18,24,25,29,,,,,1.1,0.6,0.9") }

func gsv(*epoch) string {
	return Line("GPGSV,2,1,08,02,62,041,48,05,35,112,44,12,71,288,50,15,18,160,38") +
		Line("GPGSV,2,2,08,18,27,231,41,24,49,335,46,25,12,076,33,29,40,197,45")
}

func hdt(e *epoch) string {
	if e.heading == none {
		return Line("GPHDT,,T")
	}
	return line("GPHDT,%.2f,T", e.Heading)
}

func ths(e *epoch) string { return line("GNTHS,%.2f,%s", e.Heading, e.heading.as("V", "A", "A")) }

func attitude(name string) sentence {
	return func(e *epoch) string {
		return line("%s,%s,%.2f,%.2f,%.2f,%s,24,1.00,0001", name, e.clock(), e.Heading, e.Pitch, e.Roll, e.heading.gga())
	}
}

func atr(e *epoch) string {
	return line("GPATR,%s,%s,1.200,%.3f,%.3f,%.3f,%s,%.2f,%.2f,",
		e.clock(), e.position.gga(), e.NorthM, e.EastM, e.UpM, e.heading.gga(), e.Heading, e.Pitch)
}

func ori(e *epoch) string {
	return line("GPORI,%s,%s,1.200,%.6f,%.6f,,,", e.clock(), e.heading.gga(), e.Heading, e.Pitch)
}

func pashr(e *epoch) string {
	return line("PASHR,%s,%.3f,T,%.3f,%.3f,0.000,0.100,0.100,0.050,%s", e.clock(), e.Heading, e.Roll, e.Pitch, e.heading.as("0", "2", "2"))
}

func avr(e *epoch) string {
	return line("PTNL,AVR,%s,%+.4f,Yaw,%+.4f,Tilt,,,1.200,%s,1.1,24", e.clock(), e.Heading, e.Pitch, e.heading.as("0", "2", "3"))
}

func hpd(e *epoch) string {
	heading, pitch, baseline := e.Heading, e.Pitch, 1.2
	if e.heading == none {
		heading, pitch, baseline = 0, 0, 0
	}
	return line("GPHPD,%s,%.3f,%.3f,%.3f,%.9f,%.9f,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,,,,%.3f,24,26,%s",
		e.gpsTime(), heading, pitch, e.Course, e.Latitude, e.Longitude, e.HeightM,
		e.EastM, e.NorthM, e.UpM, e.EastMS, e.NorthMS, e.UpMS, baseline, e.position.gga())
}

func fpd(e *epoch) string {
	return line("GPFPD,%s,%.3f,%.3f,%.3f,%.9f,%.9f,%.3f,%.3f,%.3f,%.3f,1.200,26,24,%s",
		e.gpsTime(), e.Heading, e.Pitch, e.Roll, e.Latitude, e.Longitude, e.HeightM,
		e.EastMS, e.NorthMS, e.UpMS, e.heading.as(e.position.as("0", "12", "12"), "11", "11"))
}

func chc(e *epoch) string {
	status := e.heading.as(e.position.as("00", "92", "82"), "52", "42")
	return line("GPCHC,%s,%.3f,%.2f,%.2f,0.00,0.00,0.00,0.0000,0.0000,1.0000,%.8f,%.8f,%.3f,%.3f,%.3f,%.3f,%.3f,26,24,%s,1,0",
		e.gpsTime(), e.Heading, e.Pitch, e.Roll, e.Latitude, e.Longitude, e.HeightM, e.EastMS, e.NorthMS, e.UpMS, e.SpeedMS, status)
}

func ybm(e *epoch) string {
	return line("GPYBM,SN00000000,%s,%+.9f,%+.9f,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,,,%.3f,%.3f,%s,%s,26,1,,1.200,24,%.3f",
		e.clock(), e.Latitude, e.Longitude, e.HeightM-3.2, e.Heading, e.Pitch, e.NorthMS, e.EastMS, -e.UpMS, e.SpeedMS,
		e.NorthM, e.EastM, e.position.gga(), e.heading.gga(), e.Roll)
}

func pqtmtar(e *epoch) string {
	return line("PQTMTAR,1,%s,%s,,1.200,%.6f,%.6f,%.6f,0.01,0.01,0.04,24", e.clock(), e.heading.gga(), e.Pitch, e.Roll, e.Heading)
}

func uniheadinga(e *epoch) string {
	weekAndMillis := strings.Replace(e.gpsTime(), ".", "", 1)
	return CRCLine(fmt.Sprintf(`#UNIHEADINGA,85,GPS,FINE,%s,0,0,18,16;%s,1.2000,%.4f,%.4f,0.0000,0.2000,0.5000,"999",26,24,24,24,3,01,3,f3`,
		weekAndMillis, e.heading.solution(), e.Heading, e.Pitch))
}

func (g grade) solution() string {
	return g.as("INSUFFICIENT_OBS,NONE", "SOL_COMPUTED,NARROW_FLOAT", "SOL_COMPUTED,NARROW_INT")
}

func novatel(name string, e *epoch, g grade, format string, args ...any) string {
	return CRCLine(fmt.Sprintf("#%s,COM1,0,0.0,FINESTEERING,%s,00000000,0000,1;%s,", name, e.gpsTime(), g.solution()) + fmt.Sprintf(format, args...))
}

func bestposa(e *epoch) string {
	return novatel("BESTPOSA", e, e.position, `%.11f,%.11f,%.4f,-3.2000,WGS84,0.0100,0.0100,0.0200,"1",1.000,0.000,28,26,26,26,0,00,30,13`,
		e.Latitude, e.Longitude, e.HeightM)
}

func headinga(e *epoch) string {
	return novatel("HEADINGA", e, e.heading, `1.2000,%.4f,%.4f,0.0,0.200,0.500,"1",26,24,26,24,00,00,10,01`, e.Heading, e.Pitch)
}

func psrvela(e *epoch) string {
	return novatel("PSRVELA", e, e.position, "0.000,1.000,%.4f,%.6f,%.4f,0.0", e.SpeedMS, e.Course, e.UpMS)
}
