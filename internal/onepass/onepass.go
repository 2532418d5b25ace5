// Package onepass lets several readers share one pass over a track, each on its own core.
package onepass

import (
	"cmp"
	"sync"

	"examtrack/exam"
)

// batchSize points are handed over at once, because waking a goroutine costs as much as reading dozens.
const batchSize = 256

// Share calls each reader with the track, and waits for them all. The first time that a reader goes
// through it, it gets the points of a pass that all share, and must not change them. Any later time it reads the track itself.
// Share returns the first reader's error that is not nil. The track's own error reaches the readers as usual.
func Share(track exam.Track, readers ...func(exam.Track) error) error {
	var trackErr error // set before the feeds close
	feeds := make([]chan []exam.Point, len(readers))
	failures := make([]error, len(readers))
	var all sync.WaitGroup
	for i, read := range readers {
		feeds[i] = make(chan []exam.Point)
		all.Go(func() {
			defer drain(feeds[i])
			started := false
			failures[i] = read(func(visit func(*exam.Point) error) error {
				if started {
					return track(visit)
				}
				started = true
				defer drain(feeds[i])
				for batch := range feeds[i] {
					if err := exam.TrackOf(batch)(visit); err != nil {
						return err
					}
				}
				return trackErr
			})
		})
	}
	trackErr = feed(track, feeds)
	for _, f := range feeds {
		close(f)
	}
	all.Wait()
	return cmp.Or(failures...)
}

// feed fills one batch while the readers have the other. A reader that takes a batch has finished with the one before.
func feed(track exam.Track, feeds []chan []exam.Point) error {
	filling, handed := make([]exam.Point, 0, batchSize), make([]exam.Point, 0, batchSize)
	handOver := func() {
		for _, f := range feeds {
			f <- filling
		}
		filling, handed = handed[:0], filling
	}
	defer handOver()
	return track(func(p *exam.Point) error {
		if len(filling) == batchSize {
			handOver()
		}
		filling = append(filling, *p)
		return nil
	})
}

// drain waits for the end of the shared pass, so that a reader that stops early holds up no other.
func drain(feed <-chan []exam.Point) {
	for range feed {
	}
}
