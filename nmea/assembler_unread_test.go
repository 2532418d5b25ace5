package nmea_test

import (
	"fmt"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func assembleBodies(today time.Time, bodies ...string) (epochs []nmea.Epoch, stats nmea.Stats, unread []string) {
	assembler := nmea.NewAssembler(nmea.Options{
		Near:     Start,
		OnEpoch:  func(e nmea.Epoch) { epochs = append(epochs, e) },
		OnUnread: func(e *nmea.Error) { unread = append(unread, e.Type+" "+e.Field) },
	})
	assembler.SetToday(today)
	for _, body := range bodies {
		Must(assembler.Write([]byte(sim.Line(body))))
	}
	assembler.End()
	return epochs, assembler.Stats(), unread
}

func TestARightChecksumIsNeverDamage(t *testing.T) {
	for body, c := range map[string]struct{ unread, point string }{
		"GNRMC,013000.00,D,3148.0,N,11712.0,E,1.0,17.2,050126,4.0,W,R,S":        {"", "rtk_fixed true"},
		"GNRMC,013000.00,A,3148.0,N,11712.0,E,999999999999,17.2,050126,4.0,W,A": {"RMC speed", "single false"},
		"GNRMC,013000.00,A,3148.0,N,11712.0,E,1.0,17.2,050126,4.0,W,Z":          {"RMC mode", "single true"},
		"GNRMC,013000.00,A,3148.0,N,11712.0,E,x,y,050126,4.0,W,A":               {"RMC speed", ""},
		"GNGGA,013000.00,3148.0,N,11712.0,E,4,x,1.0,30,M,0,M,,":                 {"GGA satellites", "rtk_fixed false"},
		"GNGGA,013000.00,3199.0,N,11712.0,E,4,20,1.0,30,M,0,M,,":                {"GGA latitude", ""},
		"GNGGA,013000.00,3148.0":                                     {"GGA count of fields", ""},
		"PQTMTAR,2,013000.000,4,,1.25,-1.25,0.4,17.1,0.1,0.1,0.1,24": {"PQTMTAR version", ""},
	} {
		t.Run(body, func(t *testing.T) {
			epochs, stats, unread := assembleBodies(time.Time{}, body)
			Equal(t, "damaged", stats.Damaged, 0)
			Equal(t, "unread", fmt.Sprint(unread), "["+c.unread+"]")
			Equal(t, "count of unread", stats.Unread, len(unread))
			point := ""
			for _, e := range epochs {
				point = fmt.Sprint(e.Quality, e.SpeedKMH.Valid)
				Must(nmea.Parse(string(e.AppendLine(nil)))) // whatever is stored can be read back
			}
			Equal(t, "quality, and whether there is a speed", point, c.point)
		})
	}
}

func TestADateIsMovedOnlyByWholeRolloversToToday(t *testing.T) {
	const day = 24 * time.Hour
	for name, c := range map[string]struct {
		date  string
		today time.Time
		want  string
	}{
		"one rollover":                  {"220506", Start, "2026-01-05 1"},
		"two":                           {"061086", Start, "2026-01-05 2"},
		"a computer some months behind": {"220506", Start.Add(-300 * day), "2026-01-05 1"},
		"a computer two years ahead":    {"220506", Start.Add(730 * day), "2006-05-22 0"},
		"no other witness":              {"220506", time.Time{}, "2006-05-22 0"},
		"a computer twenty years ahead": {"050126", Start.Add((7168 + 3) * day), "2026-01-05 0"},
	} {
		t.Run(name, func(t *testing.T) {
			epochs, _, _ := assembleBodies(c.today, "GNRMC,013000.00,A,3148.0,N,11712.0,E,1.0,17.2,"+c.date+",,,A")
			Equal(t, "date and rollovers", fmt.Sprint(epochs[0].Time.Value.UTC.Format(time.DateOnly), " ", epochs[0].Rollovers), c.want)
		})
	}
}

func TestOnHeaderHearsOfWhatOnSentenceGets(t *testing.T) {
	var headers, sentences []string
	assembler := nmea.NewAssembler(nmea.Options{
		OnHeader:   func(h nmea.Header, decoded bool) { headers = append(headers, fmt.Sprint(h.Type, " ", decoded)) },
		OnSentence: func(s nmea.Sentence) { sentences = append(sentences, fmt.Sprintf("%T", s)) },
	})
	Must(assembler.Write(Epochs(Receiver(sim.Config{}), 0, 1)))
	Must(assembler.Write([]byte(sim.Line("GPHDT,1,T") + "$GPHDT,1,T*00\r\n" + sim.Line("GPXYZ,1") + sim.Line("PGRME,1") + "#" + sim.Line("KSXT,1")[1:])))
	Equal(t, "headers", headers, []string{"KSXT true", "HDT true", "XYZ false", "PGRME false", "KSXT false"})
	Equal(t, "sentences", sentences, []string{"nmea.KSXT", "nmea.HDT", "nmea.Unknown", "nmea.Proprietary", "nmea.Unknown"})
}
