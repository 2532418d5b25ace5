// Command decodeloop prints how many nanoseconds it takes to frame, check and decode one sentence of a log.
// It is built against today's package nmea and against the released one.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"time"

	"examtrack/nmea"
)

func main() {
	text, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	// A log is read in pieces of this size, so its bytes are in the processor's cache when they are decoded.
	piece := text[:bytes.LastIndexByte(text[:64<<10], '\n')+1]
	var framer nmea.Framer
	decoded := 0
	decode := func(frame nmea.Frame) {
		if _, err := frame.Decode(nmea.Strict); err != nil {
			log.Fatal(err)
		}
		decoded++
	}
	var began time.Time
	for range 2 { // the first round lets the heap grow to its size
		began, decoded = time.Now(), 0
		for range 300 {
			framer.Push(piece, decode)
		}
	}
	fmt.Println(float64(time.Since(began)) / float64(decoded))
}
