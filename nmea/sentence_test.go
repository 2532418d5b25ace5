package nmea_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// fieldsOf returns a sentence's JSON fields as text, with numbers to nine decimals.
func fieldsOf(s nmea.Sentence) map[string]string {
	var decoded map[string]any
	if err := json.Unmarshal(Must(json.Marshal(s)), &decoded); err != nil {
		panic(err)
	}
	fields := map[string]string{}
	for name, v := range decoded {
		switch v := v.(type) {
		case float64:
			fields[name] = strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.9f", v), "0"), ".")
		case string:
			fields[name] = v
		default:
			fields[name] = string(Must(json.Marshal(v)))
		}
	}
	return fields
}

func nameOf(line string) string {
	name, _, _ := strings.Cut(strings.TrimLeft(line, "$#"), ",")
	return name
}

func checkFields(t *testing.T, line, want string) {
	t.Helper()
	sentence, err := nmea.Parse(line)
	if err != nil {
		t.Errorf("%s: %v", line, err)
		return
	}
	got := fieldsOf(sentence)
	for pair := range strings.FieldsSeq(want) {
		if name, value, _ := strings.Cut(pair, "="); got[name] != value {
			t.Errorf("%s: %s = %q, want %q", line, name, got[name], value)
		}
	}
}

func TestTheDocumentsExamplesDecodeToTheirTables(t *testing.T) {
	for line, want := range map[string]string{
		"$GPATR,062743.00,4,0.000,-0.002,0.000,0.006,4,37.19,-76.84,*7F": "type=ATR talker=GP time=06:27:43.000 quality=rtk_fixed baseline_m=0 north_m=-0.002 east_m=0 up_m=0.006 heading_quality=rtk_fixed heading=37.19 pitch=-76.84",
		`#BESTPOSA,COM3,0,0.0,FINESTEERING,1975,393343.000,00000000,0000,113;SOL_COMPUTED,SINGLE,28.23315179260,112.87713400113,79.7665,-17.0381,WGS84,1.2642,1.6209,2.1834,"0",0.000,0.022,28,27,27,27,0,00,30,13*DB49BF3D`: `type=BESTPOSA port=COM3 sequence=0 time_status=FINESTEERING time={"seconds":393343,"week":1975} version=113 quality=single latitude=28.233151793 longitude=112.877134001 height_m=79.7665 geoid_m=-17.0381 datum=WGS84 latitude_sigma_m=1.2642 longitude_sigma_m=1.6209 height_sigma_m=2.1834 station=0 age_s=0 solution_age_s=0.022 tracked=28 satellites=27 satellites_l1=27 satellites_multi=27 extended_status=0 galileo_beidou_signals=48 gps_glonass_signals=19`,
		"$GPDOP,022518.00,1.03,0.61,0.83,0.61,1.19*70":                                                                                 "time=02:25:18.000 pdop=1.03 hdop=0.61 vdop=0.83 tdop=0.61 gdop=1.19",
		"$GPGGA,062134.00,2813.9908005,N,11252.6285300,E,1,28,0.5,83.6844,M,-17.038,M,0.000,0000*60":                                   "time=06:21:34.000 latitude=28.233180008 longitude=112.877142167 quality=single satellites=28 hdop=0.5 height_m=83.6844 geoid_m=-17.038 age_s=0 station=0000",
		"$GPGSA,M,3,01,02,03,04,05,06,08,09,13,17,20,21,0.947331,0.544506,0.775209,0.534*0E":                                           "selection=M dimensions=3 used=[1,2,3,4,5,6,8,9,13,17,20,21] pdop=0.947331 hdop=0.544506 vdop=0.775209 tdop=0.534 system=null",
		"$GPGSI,062742.999898971,2813.98930097,N,11252.62783945,E,3125708.481058,684257.479688,4,22,0.60,82.60,M,-17.04,M,0,0,1.32*6C": "time=06:27:42.999898971 latitude=28.233155016 longitude=112.877130658 grid_north_m=3125708.481058 grid_east_m=684257.479688 quality=rtk_fixed satellites=22 hdop=0.6 height_m=82.6 geoid_m=-17.04 age_s=0 station=0 vdop=1.32",
		"$GPGST,024603.00,3.2,6.6,4.7,47.3,5.8,5.6,22.0*58":                                                                            "range_m=3.2 major_m=6.6 minor_m=4.7 orientation=47.3 latitude_sigma_m=5.8 longitude_sigma_m=5.6 height_sigma_m=22",
		"$GPGSV,3,3,10,26,82,187,47,28,43,056,46,,,,,,,,*77":                                                                           `parts=3 part=3 in_view=10 signal=null satellites=[{"azimuth":187,"elevation":82,"id":26,"snr":47},{"azimuth":56,"elevation":43,"id":28,"snr":46}]`,
		"$GPHDT,98.397404,T*39": "heading=98.397404",
		"$GPNTR,024404.00,1,17253.242,+5210.449,-16447.587,-49.685,0004*40":                                                                             "quality=single distance_m=17253.242 north_m=5210.449 east_m=-16447.587 up_m=-49.685 station=0004",
		"$PASHR,024224.00,37.186,T,0.000,-76.837,0.000,0.000,0.500,0.200,2*10":                                                                          "type=PASHR heading=37.186 roll=0 pitch=-76.837 heave_m=0 roll_sigma=0 pitch_sigma=0.5 heading_sigma=0.2 quality=rtk_float inertial_status=null",
		"#PSRVELA,COM2,0,0.0,FINESTEERING,1977,185272.000,00000000,0000,113;SOL_COMPUTED,NARROW_INT,0.000,1.000,0.0134,354.000053,-0.0347,0.0*D0615889": "quality=rtk_fixed latency_s=0 age_s=1 speed_ms=0.0134 course=354.000053 up_ms=-0.0347",
		"$PTNL,AVR,032735.00,+37.1860,Yaw,-76.8374,Tilt,,,0.001,3,1.5,21*36":                                                                            "type=PTNL,AVR heading=37.186 pitch=-76.8374 roll=null baseline_m=0.001 quality=rtk_fixed pdop=1.5 satellites=21",
		"$PTNL,PJK,022832.00,111617,+3125709.515,N,+684258.136,E,1,30,0.526,EHT+63.147,M*7A":                                                            "type=PTNL,PJK date=2017-11-16 grid_north_m=3125709.515 grid_east_m=684258.136 quality=single satellites=30 hdop=0.526 height_m=63.147 height_kind=EHT",
		"$GPRMC,020550.00,A,2813.9891299,N,11252.6278784,E,0.033,315.7,161117,0.0,E,A*30":                                                               "time=02:05:50.000 status=A latitude=28.233152165 speed_knots=0.033 course=315.7 date=2017-11-16 variation=0 mode=A quality=single",
		"$GPZDA,004401.00,16,11,2017,8,0*6C":                                                                                                            "time=00:44:01.000 date=2017-11-16 zone_hours=8 zone_minutes=0",
		"$GPGGA,161229.487,3723.2475,N,12158.3416,W,1,07,1.0,9.0,M,,,,0000*18":                                                                          "time=16:12:29.487 latitude=37.387458333 longitude=-121.97236 satellites=7 height_m=9 geoid_m=null age_s=null",
		"$GPGLL,3723.2475,N,12158.3416,W,161229.487,A*2C":                                                                                               "latitude=37.387458333 longitude=-121.97236 time=16:12:29.487 quality=single",
		"$GPGSA,A,3,07,02,26,27,09,04,15,,,,,,1.8,1.0,1.5*33":                                                                                           "used=[7,2,26,27,9,4,15] pdop=1.8 hdop=1 vdop=1.5",
		"$GPGSV,2,1,07,07,79,048,42,02,51,062,43,26,36,256,42,27,27,138,42*71":                                                                          "parts=2 part=1 in_view=7",
		"$GPGSV,2,2,07,09,23,313,42,04,19,159,41,15,12,041,42*41":                                                                                       "parts=2 part=2 in_view=7",
		"$GPRMC,161229.487,A,3723.2475,N,12158.3416,W,0.13,309.62,120598,,*10":                                                                          "speed_knots=0.13 course=309.62 date=1998-05-12 variation=null",
		"$GPVTG,309.62,T,,M,0.13,N,0.2,K*6E":                                                                                                            "course=309.62 magnetic_course=null speed_knots=0.13 speed_kmh=0.2",
		"$GPGGA,092204.999,4250.5589,S,14718.5084,E,1,04,24.4,19.7,M,,,,0000*1F":                                                                        "latitude=-42.842648333 longitude=147.308473333 hdop=24.4",
		"$GPGLL,4250.5589,S,14718.5084,E,092204.999,A*2D":                                                                                               "latitude=-42.842648333 time=09:22:04.999",
		"$GPGSA,A,3,01,20,19,13,,,,,,,,,40.4,24.4,32.2*0A":                                                                                              "used=[1,20,19,13] pdop=40.4",
		"$GPGSV,3,1,10,20,78,331,45,01,59,235,47,22,41,069,,13,32,252,45*70":                                                                            "in_view=10",
		"$GPRMC,024813.640,A,3158.4608,N,11848.3737,E,10.05,324.27,150706,,,A*50":                                                                       "date=2006-07-15 speed_knots=10.05",
		"$GPVTG,89.68,T,,M,0.00,N,0.0,K*5F":                                                                                                             "course=89.68 speed_kmh=0",
		"$CCGPQ,GGA":                                                                                                                                    "type=Q talker=CC listener=GP wanted=GGA",
	} {
		t.Run(nameOf(line), func(t *testing.T) {
			checkFields(t, line, want)
		})
	}
}

// These bodies get their checksum here: the documents' own are wrong, or the lines are made up.
func TestEachFormOfASentence(t *testing.T) {
	for body, want := range map[string]string{
		"GPFPD,1975,355908.00,296.248,-71.075,1.579,28.233170896,112.877141017,61.053,-0.157,0.020,-0.021,3.898,30,29,1": "heading=296.248 pitch=-71.075 roll=1.579 latitude=28.233170896 height_m=61.053 east_ms=-0.157 north_ms=0.02 up_ms=-0.021 baseline_m=3.898 satellites=30 heading_satellites=29 quality=single heading_quality=single",
		"GPFPD,2400,1.0,1,2,3,31.8,117.2,30,0,0,0,1,9,9,4B":                                                              "quality=rtk_fixed heading_quality=differential",
		"GPFPD,2400,1.0,1,2,3,31.8,117.2,30,0,0,0,1,9,9,12":                                                              "quality=differential heading_quality=none",
		"GPFPD,0,1.0,1,2,3,31.8,117.2,30,0,0,0,1,9,9,3":                                                                  "quality=estimated time=null",
		"GPHPD,1975,355985.00,296.248,-71.075,292.096,28.233173291,112.877139847,61.040,-492.200,567.901,-28.918,-0.003,0.001,-0.006,-0.005,-0.003,-0.006,1.808,30,29,1": "course=292.096 east_m=-492.2 north_m=567.901 up_m=-28.918 east_ms=-0.003 up_ms=-0.006 east_change_ms=-0.005 baseline_m=1.808 heading_satellites=30 satellites=29 quality=single",
		"GPHPD,2400,1.0,10,1,-12.5,31.8,117.2,30,1,2,3,4,5,6,1.2,20,21": "course=347.5 east_m=null east_ms=1 up_change_ms=6 baseline_m=1.2 satellites=21 quality=unstated",
		"GPHPD,2400,1.0,10,1,12,31.8,117.2,30,1,2,3,1.2,20,21,05":       "up_ms=3 east_change_ms=null baseline_m=1.2 quality=rtk_float",
		"GPTRA,063027.30,101.78,071.19,-00.00,4,10,0.00,0004":           "heading=101.78 pitch=71.19 roll=0 quality=rtk_fixed satellites=10 age_s=0 station=0004",
		"GNHPR,013000.00,10.5,1.5,,5,20,1.00,0001":                      "type=HPR heading=10.5 pitch=1.5 roll=null quality=rtk_float",
		"GPORI,060723.00,2,3.25000000,30.450000,6.112233,3.2,8":         "quality=differential baseline_m=3.25 heading=30.45 pitch=6.112233 baseline_x_m=3.2 baseline_y_m=8 baseline_z_m=null",
		"GPVTG,134.395,T,134.395,M,0.019,N,0.035,K,A":                   "magnetic_course=134.395 speed_kmh=0.035 mode=A",
		"HCHDM,238,M":              "talker=HC magnetic_heading=238",
		"GPHDT,,T":                 "heading=null",
		"GNTHS,10.0,V":             "heading=10 quality=none",
		"GPDOP,013000,1.1,0.6,0.9": "time=01:30:00.000 tdop=null",
		"BDGSA,A,3,141,142,,,,,,,,,,,1.1,0.6,0.9,4":                                                   "used=[141,142] system=4 tdop=null",
		"GBGSV,1,1,01,141,10,020,,B":                                                                  `signal=11 satellites=[{"azimuth":20,"elevation":10,"id":141,"snr":null}]`,
		"GPGSV,1,1,00,":                                                                               "satellites=[] signal=null",
		"GPGGA,,,,,,0,,,,M,,M,,":                                                                      "time=null latitude=null satellites=null quality=none",
		"GPGGA,235960.50,3148.0,N,11712.0,E,6,,,,M,,M,,":                                              "time=23:59:60.500 quality=estimated",
		"GPRMC,013000,A,3148.0,N,11712.0,E,,,050126,2.5,W,R,S":                                        "variation=-2.5 quality=rtk_fixed nav_status=S",
		"PTNL,AVR,013000.00,+10.0,Yaw,,,-0.5,Roll,1.2,4,1.1,20":                                       "pitch=null roll=-0.5 quality=differential",
		"PTNL,AVR,013000.00,+10.0,Yaw,-0.5,Roll,,,1.2,2,1.1,20":                                       "pitch=null roll=-0.5 quality=rtk_float",
		"PTNL,PJK,013000.00,010526,+1.0,N,+2.0,E,4,20,1.0,GHT-3.5,M":                                  "date=2026-01-05 quality=rtk_float height_m=-3.5 height_kind=GHT",
		"KSXT,20260105013000.20,117.2,-31.8,30.5,90.1,1.5,270.2,7.2,-0.5,2,3,24,26,1,2,3,4,5,6,a,b,c": "time=2026-01-05T01:30:00.200Z longitude=117.2 latitude=-31.8 height_m=30.5 heading=90.1 pitch=1.5 course=270.2 speed_kmh=7.2 roll=-0.5 quality=rtk_float heading_quality=rtk_fixed heading_satellites=24 satellites=26 east_m=1 north_m=2 up_m=3 east_kmh=4 north_kmh=5 up_kmh=6 extra=a,b,c",
		"KSXT,2016040106284180,117.20798262,31.86242336,29.8710,0.00,,,,,3,0,,,,,,,,,,":               "time=2016-04-01T06:28:41.800Z heading=null",
		"KSXT,0.00,0.0,0.0,0.0,0.0,0.0,0.0,0.0,,0,0,0,0,,,,0,0,0,,":                                   "time=null latitude=null longitude=null quality=none",
		"GNGGAH,013000.00,3148.0,N,11712.0,E,1,20,1.0,30,M,0,M,,":                                     "type=GGAH latitude=",
		"GNTRA2,013000.00,1,2,3,4,20,0,0":                                                             "type=TRA2 heading=",
		"PASHR,POS,0,03":                                                                              "type=PASHR,POS maker=ASH data=POS,0,03",
		"PGRME,15.0,M":                                                                                "type=PGRME maker=GRM",
	} {
		t.Run(nameOf(body), func(t *testing.T) {
			checkFields(t, sim.Line(body), want)
		})
	}
	checkFields(t, "#"+sim.Line("KSXT,1")[1:], "type=KSXT data=1")
	checkFields(t, sim.CRCLine(`#HEADINGA,COM3,0,0,FINESTEERING,1975,394129.000,00000000,0000,113;SOL_COMPUTED,NARROW_INT,1.328605294,296.248487535,-71.075350314,0,0.200,0.500,"0000",29,24,29,7,00,00,10,01`),
		"quality=rtk_fixed baseline_m=1.328605294 heading=296.248487535 pitch=-71.075350314 heading_sigma=0.2 pitch_sigma=0.5 station=0000 tracked=29 satellites=24 above_mask=29 above_mask_l2=7 extended_status=0 signals=1")
}

func TestChecksumForms(t *testing.T) {
	const body = "KSXT,20260105013000.20,117.2,31.8,30,90,0,90,7.2,,3,3,24,26,,,,,,,,"
	sum := func(text string) (x byte) {
		for _, b := range []byte(text) {
			x ^= b
		}
		return x
	}
	for _, c := range []struct{ name, line, strict, lenient string }{
		{"XOR", sim.Line(body), "verified", "verified"},
		{"lower case", fmt.Sprintf("$%s*%02x", body, sum(body)), "verified", "verified"},
		{"XOR with the $", fmt.Sprintf("$%s*%02X", body, sum("$"+body)), "verified", "verified"},
		{"padded XOR", fmt.Sprintf("$%s*%08X", body, sum(body)), "verified", "verified"},
		{"CRC", sim.CRCLine("$" + body), "verified", "verified"},
		{"zero", "$GPHDT,1.04,T*00", "verified", "verified"},
		{"reply", fmt.Sprintf("$command,KSXT 0.2,response: OK*%02X", sum("$command,KSXT 0.2,response: OK")), "verified", "verified"},
		{"bare star", "$" + body + "*", "unverified", "unverified"},
		{"placeholder", "$" + body + "*FFFFFFFF", "unverified", "unverified"},
		{"short placeholder", "$" + body + "*FFFFFFF", "unverified", "unverified"},
		{"wrong", fmt.Sprintf("$%s*%02X", body, sum(body)+1), "checksum", "unverified"},
		{"missing", "$" + body, "checksum", "unverified"},
		{"placeholder on another type", "$GPHDT,1.0,T*FFFFFFFF", "checksum", "unverified"},
		{"XOR with the $ on another type", fmt.Sprintf("$GPHDT,1.0,T*%02X", sum("$GPHDT,1.0,T")), "checksum", "unverified"},
		{"placeholder and a bad field", "$" + strings.Replace(body, "31.8", "3x.8", 1) + "*FFFFFFFF", "field", "field"},
		{"placeholder and a lost comma", "$" + strings.TrimSuffix(body, ",") + "*FFFFFFFF", "field", "field"},
	} {
		for policy, want := range map[nmea.Checksums]string{nmea.Strict: c.strict, nmea.Lenient: c.lenient} {
			got := "verified"
			switch s, err := (nmea.Frame{Text: strings.TrimSpace(c.line)}).Decode(policy); {
			case errors.Is(err, nmea.ErrChecksum):
				got = "checksum"
			case errors.Is(err, nmea.ErrField):
				got = "field"
			case s.Head().Unverified:
				got = "unverified"
			}
			Equal(t, fmt.Sprint(c.name, " under policy ", policy), got, want)
		}
	}
	_, err := nmea.Frame{Text: "$" + body + "*", Cut: true}.Decode(nmea.Lenient)
	Equal(t, "a cut line is never excused", errors.Is(err, nmea.ErrCut), true)
}

func TestErrorsNameSentenceFieldAndValue(t *testing.T) {
	for body, want := range map[string]string{
		"GPTRA,013000,1,2,3,200000000000000000000,9": `TRA: bad field: quality "200000000000000000000"`,
		"GPHDT,NaN,T":                       `HDT: bad field: heading "NaN"`,
		"GPHDT,361,T":                       `HDT: bad field: heading "361"`,
		"GPHDT,1.0,M":                       `HDT: bad field: reference "M"`,
		"GPGGA,013000":                      `GGA: bad field: count of fields "1"`,
		"GPZDA,013060,05,01,2026":           `ZDA: bad field: time "013060"`,
		"GPZDA,013000,30,02,2026":           `ZDA: bad field: date "30,02,2026"`,
		"GPGLL,3199.0,N,11712.0,E,013000,A": `GLL: bad field: latitude "3199.0,N"`,
		"GPGLL,3148.0,,11712.0,E,013000,A":  `GLL: bad field: latitude "3148.0,"`,
	} {
		t.Run(body, func(t *testing.T) {
			_, err := nmea.Parse(sim.Line(body))
			Equal(t, body, fmt.Sprint(err), want)
		})
	}
}

func TestGPSTimeUsesTheLeapSecondsOfItsDate(t *testing.T) {
	for gps, want := range map[nmea.GPSTime]string{
		{Week: 1930, Seconds: 16}:   "2016-12-31T23:59:59.000Z",
		{Week: 1930, Seconds: 17.2}: "2016-12-31T23:59:60.200Z",
		{Week: 1930, Seconds: 18}:   "2017-01-01T00:00:00.000Z",
		{Week: 1700, Seconds: 16}:   "2012-08-05T00:00:00.000Z",
	} {
		Equal(t, "UTC", gps.Instant().String(), want)
		var read nmea.Instant
		OK(t, read.UnmarshalText([]byte(want)))
		Equal(t, "read back", read.String(), want)
	}
}

func TestVendorLines(t *testing.T) {
	undecoded := " CONFIG GGAH TRA2 VER command "
	for _, row := range strings.Split(strings.TrimSpace(string(Capture(t, "vendor_lines.tsv"))), "\n")[1:] {
		columns := strings.Split(row, "\t")
		sentence, err := nmea.Parse(columns[3])
		OK(t, err)
		want := "nmea." + strings.TrimPrefix(columns[0], "PTNL,")
		if strings.Contains(undecoded, " "+columns[0]+" ") {
			want = "nmea.Unknown"
		} else if strings.HasPrefix(columns[3], "$PASHR,POS") {
			want = "nmea.Proprietary"
		}
		Equal(t, row, fmt.Sprintf("%T", sentence), want)
		Equal(t, "unverified", sentence.Head().Unverified, false)
	}
}

func TestDecodingAllocatesOnceASentence(t *testing.T) {
	for _, dialect := range sim.Dialects() {
		for line := range strings.Lines(string(Epochs(Receiver(sim.Config{Dialect: dialect}), 0, 1))) {
			if allocations := testing.AllocsPerRun(20, func() { Must(nmea.Parse(line)) }); allocations > 1 {
				t.Errorf("%v allocations for %s", allocations, line)
			}
		}
	}
}
