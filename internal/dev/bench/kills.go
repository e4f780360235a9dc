package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"quire/internal/dev/pgtest"
)

// fault says what is killed.
type fault string

const (
	boltRelay     fault = "bbolt"    // the only relay, on bbolt
	postgresRelay fault = "postgres" // the only relay, on PostgreSQL
	oneOfTwo      fault = "node"     // each of two relays in turn; the last stays dead
	database      fault = "database" // PostgreSQL, under two relays

	recoveryLimit = time.Minute
)

func faults() []fault { return []fault{boltRelay, postgresRelay, oneOfTwo, database} }

type killsResult struct {
	Fault        fault `json:"fault"`
	Kills        int   `json:"kills"`
	Typed        int   `json:"typed"`
	Acknowledged int   `json:"acknowledged"`
	Lost         int   `json:"lost"`
	Converged    bool  `json:"converged"`
}

func killsCommand() *cobra.Command {
	var kills int
	var only string
	cmd := &cobra.Command{Use: "kills", Short: "Kill relays and their database under load, and look for losses"}
	cmd.Flags().IntVar(&kills, "kills", 100, "kills on each store; a node, and the database, get a tenth as many")
	cmd.Flags().StringVar(&only, "only", "", "run one `FAULT`: bbolt, postgres, node or database")
	return withSite(cmd, func(s site) error {
		chosen := slices.DeleteFunc(faults(), func(f fault) bool { return only != "" && f != fault(only) })
		if len(chosen) == 0 || kills < 1 {
			return fmt.Errorf("--only must be one of %v, and --kills at least 1", faults())
		}
		for _, f := range chosen {
			n := kills
			if f == oneOfTwo || f == database {
				n = max(1, kills/10)
			}
			result, err := runKills(s, f, n)
			if err := cmp.Or(err, printJSON(result)); err != nil {
				return fmt.Errorf("%s: %w", f, err)
			}
		}
		return nil
	})
}

// trial is the relays, the store and the clients of one run.
type trial struct {
	site
	cluster  *pgtest.Cluster
	postgres string
	front    *balancer
	team     *team
}

// runKills fails if anything is lost, or if the clients do not converge by themselves.
func runKills(s site, f fault, kills int) (r killsResult, err error) {
	t, nodes := trial{site: s}, 1
	r.Fault = f
	if f != boltRelay {
		t.cluster, err = pgtest.New()
		if err != nil {
			return r, err
		}
		defer func() { err = errors.Join(err, t.cluster.Close()) }()
		t.postgres = t.cluster.URL
	}
	if f == oneOfTwo || f == database {
		nodes = 2
	}
	t.front, err = newBalancer(nodes)
	if err != nil {
		return r, err
	}
	defer t.front.stop()
	for place := range nodes {
		if err := t.front.start(place, s, t.postgres); err != nil {
			return r, err
		}
	}
	t.team, err = startTeam(t.front.Addr().String())
	if err != nil {
		return r, err
	}
	defer t.team.stop()
	for err = t.awaitLoad(); err == nil && r.Kills < kills; r.Kills++ {
		time.Sleep(rand.N(wordEvery)) // to land anywhere in a commit
		err = t.strike(f, r.Kills%nodes, r.Kills == kills-1)
	}
	t.team.resting.Store(true)
	t.team.addMembers(1) // they have only what the store gives them
	r.Converged = err == nil && await(recoveryLimit, func() bool { return t.team.count().converged })
	c := t.team.count()
	r.Typed, r.Acknowledged, r.Lost = c.typed, c.stored, c.lost
	if err == nil && (r.Lost > 0 || !r.Converged) {
		err = errors.New("records were lost, or the clients did not converge")
	}
	return r, err
}

func (t trial) strike(f fault, place int, last bool) error {
	if f == database {
		return cmp.Or(t.cluster.Restart(), t.awaitLoad())
	}
	t.front.kill(place)
	if f == oneOfTwo {
		if err := t.awaitLoad(); err != nil || last {
			return err
		}
	}
	if err := t.front.start(place, t.site, t.postgres); err != nil {
		return err
	}
	return t.awaitLoad()
}

// awaitLoad waits until every client is connected and records are flowing.
func (t trial) awaitLoad() error {
	clients := len(t.team.members)
	enough := t.team.count().stored + clients
	if !await(recoveryLimit, func() bool { c := t.team.count(); return c.live == clients && c.stored > enough }) {
		return fmt.Errorf("the clients were not all back at work within %v", recoveryLimit)
	}
	return nil
}
