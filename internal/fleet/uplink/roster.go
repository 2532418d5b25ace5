package uplink

import (
	"context"

	"examtrack/internal/fleet"
)

// keepRoster takes each new version of the centre's roster, until ctx ends. It leaves the
// car's own alone if the centre has never had one: both versions are then empty.
func (l *Link) keepRoster(ctx context.Context, line *line) {
	for ctx.Err() == nil {
		s := l.view.standing()
		if s.accepted && s.news.RosterVersion != s.roster {
			l.report(ctx, rostered, l.takeRoster(ctx, line, s.news))
		}
		rest(ctx, l.intervals.Retry, s, nil)
	}
}

func (l *Link) takeRoster(ctx context.Context, line *line, news fleet.News) error {
	roster := fleet.Roster{Version: news.RosterVersion, Entries: news.Roster} // as a centre of the first release sends it
	if news.Protocol >= fleet.Protocol {
		line.run = news.Run
		packed, err := l.roster.get(ctx, line, fleet.Want{Roster: true})
		if err != nil {
			return err
		}
		if err := fleet.UnpackList(packed, &roster); err != nil {
			return err
		}
	}
	if err := l.car.Archive.DB.TakeRoster(ctx, roster.Version, roster.Entries); err != nil {
		return err
	}
	l.view.setRoster(roster.Version)
	return nil
}
