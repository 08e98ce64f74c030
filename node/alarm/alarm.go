// Package alarm wakes a goroutine at a time, by a kernel timer where there is one.
//
// A Go timer also wakes the runtime's monitor thread, which then polls for as long as the process is busy, and it
// fires up to a millisecond late.
package alarm

import "time"

// Alarm rings once for each time that it is set.
type Alarm struct {
	// Rung may also yield for a time that has since been replaced.
	Rung <-chan struct{}

	timer timer
}

type timer interface {
	reset(after time.Duration)
	stop()
}

// New is an alarm that is not set.
func New() *Alarm { return newAlarm(newKernelTimer) }

func newAlarm(newTimer func(ring func()) timer) *Alarm {
	rung := make(chan struct{}, 1)
	return &Alarm{Rung: rung, timer: newTimer(func() {
		select {
		case rung <- struct{}{}:
		default:
		}
	})}
}

// Set replaces the time at which the alarm rings. One in the past rings at once.
func (a *Alarm) Set(at time.Time) { a.timer.reset(time.Until(at)) }

// Close frees the timer.
func (a *Alarm) Close() { a.timer.stop() }

type goTimer struct{ *time.Timer }

func newGoTimer(ring func()) timer {
	t := time.AfterFunc(time.Hour, ring)
	t.Stop()
	return goTimer{t}
}

func (t goTimer) reset(after time.Duration) { t.Reset(after) }

func (t goTimer) stop() { t.Stop() }
