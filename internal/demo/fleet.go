package demo

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/car"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/fleet/uplink"
	"examtrack/internal/receiver/sim"
	"examtrack/recorder"
)

// Fleet is simulated cars that join a centre as real ones do.
type Fleet struct {
	Centre *archive.Archive
	URL    string
	Cars   int
}

// Vehicles returns the numbers of a fleet's cars.
func Vehicles(cars int) (numbers []string) {
	for i := range cars {
		numbers = append(numbers, fmt.Sprintf("%02d", i+1))
	}
	return numbers
}

// Run drives the cars until ctx ends. The first stays free for the visitor; the
// others sit exams by themselves, and the last of them keeps losing its link.
func (f Fleet) Run(ctx context.Context) error {
	cars, driving := errgroup.WithContext(ctx)
	for i := range f.Cars {
		cars.Go(func() error { return f.runCar(driving, i) })
	}
	if err := cars.Wait(); ctx.Err() == nil {
		return err
	}
	return nil
}

func (f Fleet) runCar(ctx context.Context, i int) error {
	dir, err := os.MkdirTemp("", "examtrack-demo-car-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	db, err := datadir.Dir(dir).Open(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	a, err := archive.New(ctx, db, datadir.Dir(dir), archive.Config{Zone: f.Centre.Zone, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	c, link, err := f.joinCar(ctx, a, i)
	if err != nil {
		return err
	}

	var tasks sync.WaitGroup
	defer tasks.Wait()
	tasks.Go(func() { a.Run(ctx) })
	tasks.Go(func() { c.WatchTrack(ctx) })
	if i > 0 {
		tasks.Go(func() { sitExams(ctx, c, i) })
	}
	if i > 1 && i == f.Cars-1 {
		tasks.Go(func() { runPatchy(ctx, link) })
	} else {
		tasks.Go(func() { link.Run(ctx) })
	}
	return c.Recorder.Run(ctx)
}

func (f Fleet) joinCar(ctx context.Context, a *archive.Archive, i int) (*car.Car, *uplink.Link, error) {
	join := fleet.Join{Vehicle: Vehicles(f.Cars)[i], URL: f.URL}
	var certificateErr error
	join.Certificate, certificateErr = centre.Pin(f.Centre.Data.FleetCertificate(), "")
	live, liveErr := sim.NewLive(sim.Config{Seed: rand.Uint64(), Course: Course(), HeadStart: time.Duration(i*110/f.Cars) * time.Second})
	err := errors.Join(certificateErr, liveErr, centre.Registry(f.Centre.Data.Vehicles()).Add(&join),
		survey(ctx, a, join.Vehicle), AddSample(ctx, a, join.Vehicle, candidate(i, 0)))
	if err != nil {
		return nil, nil, err
	}
	r, err := recorder.New(ctx, recorder.Config{Source: live, Store: a.DB, Vehicle: join.Vehicle, Origin: exam.FromSimulator, Logger: a.Logger})
	if err != nil {
		return nil, nil, err
	}
	c := &car.Car{Recorder: r, Archive: a, Clock: a.Clock}
	return c, uplink.New(c, uplink.Config{Join: join}), nil
}

func candidate(vehicle, n int) exam.Candidate {
	return exam.Candidate{CandidateID: fmt.Sprintf("999999900101%03d", (vehicle*37+n)%1000), IDType: exam.Resident,
		Serial: fmt.Sprintf("02601%03d%05d", vehicle+1, n), Name: fmt.Sprintf("示例%d·%d", vehicle+1, n+1)}
}

// sitExams gives way to the visitor, who may have started or stopped this car.
func sitExams(ctx context.Context, c *car.Car, i int) {
	for n := 1; clock.Wait(ctx, time.Duration(1+rand.IntN(8))*time.Second); n++ {
		s, _, err := c.Start(ctx, candidate(i, n), "", byDemo)
		if err == nil && clock.Wait(ctx, time.Duration(40+rand.IntN(70))*time.Second) {
			_, _ = c.Stop(ctx, s.ID, new(70+10*rand.IntN(4)), byDemo)
		}
	}
}

func runPatchy(ctx context.Context, link *uplink.Link) {
	clock.Repeat(ctx, 20*time.Second, func() {
		spell, cancel := context.WithTimeout(ctx, 25*time.Second)
		defer cancel()
		link.Run(spell)
	})
}
