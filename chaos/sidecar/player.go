package sidecar

import (
	"slices"
	"time"

	"github.com/tobsvd/tobsvd/chaos/strategy"
	"github.com/tobsvd/tobsvd/node/clock"
	"github.com/tobsvd/tobsvd/node/control"
	"github.com/tobsvd/tobsvd/node/keys"
	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/node/tracefile"
	"github.com/tobsvd/tobsvd/node/wire"
)

// ahead is how long before a tick a strategy moves.
const ahead = clock.Delta / 2

// player runs a strategy in real time, over the links that the validator handed over.
type player struct {
	agent *strategy.Agent
	next  int
	// trace is nil after the last tick.
	trace *tracefile.Writer
	// restarted says that the next record is the first of a sidecar that began after the corruption.
	restarted bool
}

func newPlayer(config Config, orders *standing, observe func(*trace.Record)) *player {
	// An earlier sidecar may have played, and recorded, every tick that was due before this one had its orders.
	own := *orders.plan
	own.Validators = slices.Clone(own.Validators)
	first := &own.Validators[config.Validator].Corruption.At
	*first = max(*first, (orders.timebase().Moment(orders.since)+ahead).Tick()+1)
	ring := keys.Real(orders.Spec.Seed, orders.Spec.Validators)
	return &player{
		agent: strategy.New(strategy.Config{Plan: &own, Self: config.Validator, Ring: ring}),
		next:  *first, trace: tracefile.NewWriter(config.TraceDir, tracefile.Sidecar, observe),
		restarted: *first > orders.plan.Validators[config.Validator].Corruption.At,
	}
}

func (p *player) due(orders *standing) time.Time {
	return orders.timebase().Time(clock.At(p.next) - ahead)
}

func (p *player) receive(frames []control.Received) {
	if p.trace == nil {
		return
	}
	for _, received := range frames {
		if frame, err := wire.Decode(received.Bytes); err == nil {
			p.agent.Receive(received.From, frame)
		}
	}
}

// act plays the next tick. One that is over Δ late sends nothing, and its record says so by its lag and no moves.
func (p *player) act(orders *standing, links *control.SidecarEnd) {
	due := p.due(orders)
	p.agent.Plan = orders.plan
	record, sends := p.agent.Act(p.next)
	lag := time.Since(due)
	if lag > orders.Spec.Delta.Duration {
		record.Moves, sends = nil, nil
	}
	var command control.Command
	for _, send := range sends {
		if send.Frame != nil {
			send.Raw = send.Frame.Append(nil)
		}
		command.Send = append(command.Send, control.Send{To: send.To, Bytes: send.Raw})
	}
	if len(sends) > 0 {
		links.Send(command)
	}
	record.LagMicros, record.Restarted = lag.Microseconds(), p.restarted
	p.trace.Write(record)
	p.next, p.restarted = p.next+1, false
}
