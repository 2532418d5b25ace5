package nmea_test

import (
	"fmt"
	"testing"
	"time"

	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestEachMakersStatusGivesItsOwnQualities(t *testing.T) {
	const (
		hpd = "GPHPD,2409,91818.0,17.1,-1.2,17.1,31.8,117.2,29.8,0.8,2.8,0.0,1.25,24,27,"
		fpd = "GPFPD,2409,91818.0,17.1,-1.2,0.4,31.8,117.2,29.8,0.8,2.8,0.0,1.25,24,27,"
		chc = "GPCHC,2409,91818.0,17.1,-1.2,0.4,0,0,0,0,0,1,31.8,117.2,29.8,0.8,2.8,0,3,25,24,%s,1,2"
		rmc = "GNRMC,013000.00,A,3148.0,N,11712.0,E,1.0,17.2,050126,,,"
	)
	for name, c := range map[string]struct{ body, want string }{
		"HPD 02":             {hpd + "02", "single none"},
		"HPD 03":             {hpd + "03", "single none"},
		"HPD 04":             {hpd + "04", "single single"},
		"HPD 0B":             {hpd + "0B", "differential differential"},
		"FPD 4B":             {fpd + "4B", "rtk_fixed differential"},
		"FPD 5B":             {fpd + "5B", "rtk_float differential"},
		"CHC fixed":          {fmt.Sprintf(chc, "42"), "rtk_fixed rtk_fixed"},
		"CHC float":          {fmt.Sprintf(chc, "52"), "rtk_float rtk_float"},
		"CHC no heading":     {fmt.Sprintf(chc, "82"), "rtk_fixed none"},
		"CHC inertial":       {fmt.Sprintf(chc, "43"), "estimated estimated"},
		"the document's F":   {rmc + "F", "estimated none"},
		"the document's R":   {rmc + "R", "differential none"},
		"NMEA 4's F":         {rmc + "F,S", "rtk_float none"},
		"NMEA 4's R":         {rmc + "R,S", "rtk_fixed none"},
		"YBM, heading float": {"GPYBM,SN0,013000.00,+31.8,+117.2,29.8,17.1,-1.2,2.8,0.8,0,3,1,1,,,4,5,27,1,,1.25,24,", "rtk_fixed rtk_float"},
	} {
		t.Run(name, func(t *testing.T) {
			epochs, stats, _ := assembleBodies(time.Time{}, c.body)
			Equal(t, "unread", stats.Unread, 0)
			Equal(t, "position and heading", fmt.Sprint(epochs[0].Quality, epochs[0].HeadingQuality), c.want)
			Equal(t, "there is a heading", epochs[0].Heading.Valid, epochs[0].HeadingQuality >= nmea.Single)
		})
	}
}
