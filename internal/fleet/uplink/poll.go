package uplink

import (
	"cmp"
	"context"
	"fmt"

	"examtrack/internal/fleet"
)

// poll asks the centre for news, and for the receipt of the awaited parcel if one
// is named. It takes the roster that comes back, and brings the car's status up to date.
func (o *outbox) poll(ctx context.Context, awaited string) (news fleet.News, err error) {
	asking, cancel := context.WithTimeout(ctx, o.intervals.News)
	defer cancel()
	question := fleet.Poll{Signer: o.car.Archive.Key.Signer(), Roster: o.rosterVersion, Parcel: awaited}
	err = o.join.Secret.Request(asking, o.conn, fleet.Up(o.join.Vehicle, fleet.Polls), question, &news)
	o.showStatus(ctx, news, err)
	if err == nil {
		o.takeRoster(ctx, news)
	}
	return news, err
}

func (o *outbox) showStatus(ctx context.Context, news fleet.News, pollErr error) {
	o.status.Connected = pollErr == nil
	if pollErr == nil {
		o.status.Error = ""
		o.status.KeyPending = !news.KeyAccepted
	} else {
		o.status.Error = fmt.Sprint("the centre does not answer: ", cmp.Or(o.conn.LastError(), pollErr))
	}
	if waiting, refused, err := o.db.Backlog(ctx); err == nil {
		o.status.Backlog, o.status.Refused = waiting, refused
	}
	o.car.SetCentre(o.status)
}

// takeRoster leaves the car's own roster alone if the centre has never had one: both versions are then empty.
func (o *outbox) takeRoster(ctx context.Context, news fleet.News) {
	if news.RosterVersion == o.rosterVersion {
		return
	}
	// After a failure the version stays as it was, so the next poll brings the roster again.
	if err := o.db.TakeRoster(ctx, news.RosterVersion, news.Roster); err == nil {
		o.rosterVersion = news.RosterVersion
	}
}
