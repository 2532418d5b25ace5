package fleet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"examtrack/exam"
	"examtrack/internal/atomicfile"
	"examtrack/internal/logging"
	"examtrack/internal/parcel"
	"examtrack/internal/pause"
	"examtrack/storage"
)

// maxPartials is for each car. It sends one parcel at a time, but the queue may repeat chunks of earlier ones.
const maxPartials = 3

var parcelName = regexp.MustCompile(`^[0-9a-f]{64}$`)

// inbox takes chunks from the queue, one at a time, and answers each whole parcel with a receipt.
type inbox struct {
	*Centre
	partials map[string][]*partial // by vehicle, oldest first
}

// partial is a parcel of which some chunks are in a file.
type partial struct {
	name, path string
	count      int
	have       map[int]bool
}

func (in *inbox) run(ctx context.Context) {
	in.partials = map[string][]*partial{}
	for ok := true; ok; ok = pause.For(ctx, time.Second) {
		if err := in.consume(ctx); ctx.Err() == nil {
			in.stalled(err)
		}
	}
}

func (in *inbox) stalled(err error) {
	in.logger.Error("exams from the cars wait", "error", err)
	in.locked(func() { in.inboxFailure = err })
}

func (in *inbox) consume(ctx context.Context) error {
	consumer, err := in.openQueue(ctx)
	if err != nil {
		return fmt.Errorf("the JetStream queue: %w", err)
	}
	// A short heartbeat shows soon that the node which served the queue has gone.
	messages, err := consumer.Messages(jetstream.PullMaxMessages(8), jetstream.PullExpiry(2*time.Second),
		jetstream.PullHeartbeat(time.Second), jetstream.WithMessagesErrOnMissingHeartbeat(true))
	if err != nil {
		return err
	}
	defer messages.Stop()
	defer context.AfterFunc(ctx, messages.Stop)()
	in.locked(func() { in.inboxFailure = nil })
	for {
		msg, err := messages.Next()
		if err != nil {
			return err
		}
		// While the disk fails this chunk stays in hand, and the rest in the queue and the cars.
		for err = in.take(ctx, msg); err != nil; err = in.take(ctx, msg) {
			in.stalled(err)
			if !pause.For(ctx, time.Second) {
				return ctx.Err()
			}
		}
		in.locked(func() { in.inboxFailure = nil })
		_ = msg.Ack() // if it comes again, it does no harm
	}
}

func (in *inbox) openQueue(ctx context.Context) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, 4*time.Second)
	defer cancel()
	js, err := jetstream.New(in.conn)
	if err != nil {
		return nil, err
	}
	// A stream that exists is left as its cluster's admin has set it.
	stream, err := js.Stream(ctx, streamName)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		config := jetstream.StreamConfig{
			Name: streamName, Subjects: []string{up("*", kindChunk)}, Retention: jetstream.WorkQueuePolicy, MaxAge: time.Hour,
			// A car that is this far ahead waits, so none can fill the queue.
			MaxMsgsPerSubject: 64, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
		}
		if in.conn.ConnectedClusterName() != "" {
			config.Replicas = 3
		}
		stream, err = js.CreateStream(ctx, config)
	}
	if err != nil {
		return nil, err
	}
	return stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: centreUser, AckWait: 5 * time.Second})
}

// take fails only if the centre's own disk does.
func (in *inbox) take(ctx context.Context, msg jetstream.Msg) error {
	var c chunk
	number := vehicleOf(msg.Subject())
	p := in.open(msg.Subject(), msg.Data(), &c)
	if p == nil || !parcelName.MatchString(c.Parcel) || c.Index < 0 || c.Index >= c.Count || c.Count > maxChunks || len(c.Data) > chunkSize {
		in.logger.Warn("a chunk that is not from a known car is dropped", "vehicle", number)
		return nil
	}
	part := in.partialOf(number, c)
	if err := part.add(c); err != nil || len(part.have) < part.count {
		return err
	}

	from := parcel.Sender{Vehicle: number}
	in.locked(func() { from.Signers = p.Signers })
	r, err := in.commit(ctx, from, part)
	if err != nil {
		return err
	}
	in.forget(number, part)
	in.locked(func() {
		close(p.received)
		p.receiptOf, p.receipt, p.received, p.chainStale = c.Parcel, r, make(chan struct{}), true
	})
	return nil
}

func (in *inbox) partialOf(number string, c chunk) *partial {
	if at := slices.IndexFunc(in.partials[number], func(p *partial) bool { return p.name == c.Parcel }); at >= 0 {
		return in.partials[number][at]
	}
	if len(in.partials[number]) == maxPartials {
		in.forget(number, in.partials[number][0])
	}
	part := &partial{c.Parcel, filepath.Join(in.archive.Data.Transit(), number+"-"+c.Parcel), c.Count, map[int]bool{}}
	in.partials[number] = append(in.partials[number], part)
	return part
}

func (in *inbox) forget(number string, part *partial) {
	_ = os.Remove(part.path) // the next start clears what stays
	in.partials[number] = slices.DeleteFunc(in.partials[number], func(p *partial) bool { return p == part })
}

func (p *partial) add(c chunk) error {
	if err := atomicfile.MakeDir(filepath.Dir(p.path)); err != nil {
		return err
	}
	file, err := os.OpenFile(p.path, os.O_WRONLY|os.O_CREATE, atomicfile.Private)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(c.Data, int64(c.Index)*chunkSize)
	if err = errors.Join(err, file.Close()); err == nil {
		p.have[c.Index] = true
	}
	return err
}

// commit verifies a whole parcel and stores it, or else keeps it aside.
func (in *inbox) commit(ctx context.Context, from parcel.Sender, part *partial) (receipt, error) {
	file, err := os.Open(part.path)
	if err != nil {
		return receipt{}, err
	}
	defer file.Close()
	packed := parcel.Parcel{SectionReader: io.NewSectionReader(file, 0, maxChunks*chunkSize)}

	contents, problem := packed.Verify(from)
	if problem == nil {
		if contents.Delivery != nil {
			err = in.archive.Receive(ctx, *contents.Delivery)
		} else {
			err = in.archive.ReceiveRemoval(ctx, contents.Removal, contents.Removed)
		}
		switch {
		case errors.Is(err, storage.ErrNeedsTrack):
			return receipt{NeedsTrack: true}, nil
		case err == nil, exam.CodeOf(err) == exam.Unavailable, ctx.Err() != nil:
			return receipt{}, err
		}
		problem = err
	}

	refusal := storage.Refusal{Parcel: filepath.Base(part.path), At: time.Now(), Vehicle: from.Vehicle, Problem: logging.Mask(problem.Error())}
	if contents.Delivery != nil {
		refusal.Session = contents.Delivery.Session.ID.String()
	}
	return receipt{Problem: refusal.Problem}, in.keepAside(ctx, refusal, packed)
}

func (in *inbox) keepAside(ctx context.Context, refusal storage.Refusal, packed io.Reader) error {
	in.logger.Error("a parcel failed verification, and is kept aside", "vehicle", refusal.Vehicle, "session", refusal.Session, "problem", refusal.Problem)
	err := atomicfile.Replace(filepath.Join(in.archive.Data.Refused(), refusal.Parcel+".zst"), atomicfile.Shared, func(w io.Writer) error {
		_, err := io.Copy(w, packed)
		return err
	})
	if err != nil {
		return err
	}
	return in.archive.DB.AddRefusal(ctx, refusal)
}
