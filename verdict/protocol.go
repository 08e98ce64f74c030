package verdict

import "github.com/tobsvd/tobsvd/node/clock"

// Protocol is the timing of a protocol and the model that it needs, as the paper gives them.
type Protocol struct {
	// Grades holds the output phase of each grade.
	Grades []Phase
	// LookAhead and Stabilization are T_b and T_s of the sleepy model, in ticks.
	LookAhead, Stabilization int
	// Decides tells TOB-SVD from a Graded Agreement that runs alone.
	Decides bool
	// SecondVotes says that grade 0 rests on a second round of votes, and so promises no Uniqueness.
	SecondVotes bool
}

// Phase is an output phase, in ticks after the input. A validator takes part if it is awake at both times.
type Phase struct {
	// Snapshot equals Output if the grade needs none.
	Snapshot, Output int
}

var (
	threeGrades = []Phase{{3, 3}, {2, 4}, {1, 5}}
	protocols   = map[string]Protocol{
		"TOBSVD": {Grades: threeGrades, LookAhead: 5, Stabilization: 2, Decides: true},
		"GA3":    {Grades: threeGrades, LookAhead: 5},
		"GA2":    {Grades: []Phase{{2, 2}, {1, 3}}, LookAhead: 3},
		"MRGA":   {Grades: []Phase{{3, 3}, {1, 3}}, LookAhead: 3, SecondVotes: true},
	}
)

// ProtocolNamed looks up the protocol of a trace.Run.
func ProtocolNamed(name string) (Protocol, bool) {
	protocol, known := protocols[name]
	return protocol, known
}

// viewAt is the view whose Graded Agreement has this output phase at a tick, if there is one.
func (p Phase) viewAt(tick int) (view int, ok bool) {
	view = clock.View(tick - p.Output)
	return view, clock.VoteTick(view)+p.Output == tick
}
