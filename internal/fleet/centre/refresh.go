package centre

import (
	"context"
	"encoding/json"
	"errors"

	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/storage"
)

const maxRefusals = 100

// lists are what polls and the status need of the database, as last read. They are replaced whole.
type lists struct {
	roster       fleet.Roster // its version is empty while there is none
	packedRoster *download
	refusals     []storage.Refusal
	drawings     inForce
}

// refresh reads what other processes and the pages may have changed.
func (c *Centre) refresh(ctx context.Context) {
	err := errors.Join(c.refreshCars(), c.refreshLists(ctx), c.refreshResults(ctx), c.refreshChains(ctx))
	if err != nil && ctx.Err() == nil {
		c.logger.Error("the fleet's state is out of date", "error", err)
	}
	c.outOfDate.Store(&err)
}

func (c *Centre) refreshCars() error {
	withdrawn, err := c.cars.followRegistry()
	if c.broker != nil {
		for _, number := range withdrawn {
			go c.broker.expel(number)
		}
	}
	return err
}

func (c *Centre) refreshLists(ctx context.Context) error {
	roster, rosterErr := c.archive.DB.BareRoster(ctx) // results go apart, because they change all day
	refusals, refusalsErr := c.archive.DB.Refusals(ctx, maxRefusals)
	versions, versionsErr := c.archive.DB.DrawingVersions(ctx)
	text, textErr := json.Marshal(roster)
	if err := errors.Join(rosterErr, refusalsErr, versionsErr, textErr); err != nil {
		return err
	}
	fresh := &lists{roster: fleet.Roster{Entries: roster}, refusals: refusals, drawings: newestOf(versions)}
	if len(roster) > 0 {
		fresh.roster.Version = seal.Hash(text)
	}
	if before := c.lists.Load(); before != nil && before.roster.Version == fresh.roster.Version {
		fresh.packedRoster = before.packedRoster
	} else {
		packed, err := fleet.PackList(fresh.roster)
		if err != nil {
			return err
		}
		fresh.packedRoster = newDownload(packed)
	}
	c.lists.Store(fresh)
	return nil
}

func (c *Centre) refreshResults(ctx context.Context) error {
	c.noteTold(ctx)
	attempts, err := c.archive.DB.RosterAttempts(ctx, c.archive.Zone)
	if err == nil {
		c.results.follow(attempts)
	}
	return err
}

// refreshChains looks for missing links in the chains that have grown.
func (c *Centre) refreshChains(ctx context.Context) error {
	for _, chain := range c.cars.uncheckedChains() {
		var breaks []seal.Break
		for _, signer := range chain.signers {
			links, err := c.archive.DB.Links(ctx, signer)
			if err != nil {
				return err
			}
			breaks = append(breaks, seal.Breaks(links)...)
		}
		c.cars.noteBreaks(chain, breaks)
	}
	return nil
}
