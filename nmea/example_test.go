package nmea_test

import (
	"fmt"
	"io"
	"log"
	"strings"

	"examtrack/nmea"
)

func ExampleParse() {
	sentence, err := nmea.Parse("$GPHDT,98.397404,T*39")
	if err != nil {
		log.Fatal(err)
	}
	if hdt, ok := sentence.(nmea.HDT); ok {
		fmt.Println(hdt.Heading.Get())
	}

	_, err = nmea.Parse("$GPHDT,98.39704,T*39")
	fmt.Println(err)
	// Output:
	// 98.397404 true
	// HDT: wrong or missing checksum
}

func ExampleFramer() {
	var framer nmea.Framer
	for _, piece := range []string{"\xd3\x00[COM1]$GPHDT,98.3", "97404,T*39\r\n"} {
		framer.Push([]byte(piece), func(frame nmea.Frame) { fmt.Println(frame.Text) })
	}
	// Output: $GPHDT,98.397404,T*39
}

func ExampleAssembler() {
	receiver := strings.NewReader(`$GPGGA,062134.00,2813.9908005,N,11252.6285300,E,1,28,0.5,83.6844,M,-17.038,M,0.000,0000*60
$GPHDT,98.397404,T*39
$GPZDA,004401.00,16,11,2017,8,0*6C
`)
	assembler := nmea.NewAssembler(nmea.Options{OnEpoch: func(e nmea.Epoch) {
		fmt.Println(e.Time.Value, e.Quality)
		fmt.Printf("%s\n", e.AppendLine(nil))
	}})
	if _, err := io.Copy(assembler, receiver); err != nil {
		log.Fatal(err)
	}
	assembler.End()
	// Output:
	// 2017-11-16T06:21:34.000Z single
	// $KSXT,20171116062134.00,112.87714217,28.23318001,83.6844,98.40,,,,,1,1,,28,,,,,,,,*26
}
