package onepass_test

import (
	"errors"
	"sync/atomic"
	"testing"

	"examtrack/exam"
	"examtrack/internal/onepass"
	. "examtrack/internal/testkit"
)

// counted returns a track that uses one point again and again, as the database's does, and ends in the given error.
func counted(points int, end error, passes *atomic.Int32) exam.Track {
	return func(visit func(*exam.Point) error) error {
		passes.Add(1)
		var p exam.Point
		for p.Index = range points {
			if err := visit(&p); err != nil {
				return err
			}
		}
		return end
	}
}

// inOrder returns a reader that counts the points that come in their place.
func inOrder(count *int) func(exam.Track) error {
	return func(track exam.Track) error {
		*count = 0
		return track(func(p *exam.Point) error {
			if p.Index == *count {
				*count++
			}
			return nil
		})
	}
}

func TestEveryReaderGetsEveryPointFromOnePass(t *testing.T) {
	for _, points := range []int{0, 1, 255, 256, 257, 512, 5000} {
		var passes atomic.Int32
		var first, second int
		OK(t, onepass.Share(counted(points, nil, &passes), inOrder(&first), inOrder(&second)))
		Equal(t, "points of each, and passes", []int{first, second, int(passes.Load())}, []int{points, points, 1})
	}
}

func TestAReaderMayStopEarlyReadAgainOrNotRead(t *testing.T) {
	var passes atomic.Int32
	var again, whole int
	enough := errors.New("enough")
	peek := func(track exam.Track) error { return track(func(*exam.Point) error { return enough }) }
	err := onepass.Share(counted(5000, nil, &passes),
		func(exam.Track) error { return nil },
		peek,
		func(track exam.Track) error {
			Equal(t, "the early stop", errors.Is(peek(track), enough), true)
			return inOrder(&again)(track)
		},
		inOrder(&whole))
	Equal(t, "the reader's error is returned", errors.Is(err, enough), true)
	Equal(t, "points of each, and passes", []int{again, whole, int(passes.Load())}, []int{5000, 5000, 2})
}

func TestATrackThatFailsDoesNotPassForWhole(t *testing.T) {
	var passes atomic.Int32
	var count int
	damaged := errors.New("damaged")
	err := onepass.Share(counted(700, damaged, &passes), inOrder(&count))
	Equal(t, "the track's error is returned", errors.Is(err, damaged), true)
	Equal(t, "points before it", count, 700)
}
