package ga_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tobsvd/tobsvd/internal/seededcheck"
	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/ga"
	"github.com/tobsvd/tobsvd/node/peerset"
)

// tree names logs by a letter for each block.
type tree struct {
	store *chain.Store
	names map[chain.Ref]string
}

func newTree() *tree {
	return &tree{chain.NewStore(chain.Hash{}, 1, 1<<30, &chain.MemoryArchive{}), map[chain.Ref]string{}}
}

func (t *tree) log(name string) *chain.Log {
	log := t.store.Genesis()
	for i := range name {
		block := chain.NewBlock(log.Ref, 0, 0, uint32(name[i]), nil)
		if _, err := t.store.Add(block, 0); err != nil {
			panic(err)
		}
		log, t.names[block.Ref()] = t.store.Find(block.Ref()), name[:i+1]
	}
	return log
}

func (t *tree) nameAll(logs []*chain.Log) (names []string) {
	for _, log := range logs {
		names = append(names, t.names[log.Ref])
	}
	slices.Sort(names)
	return names
}

func (t *tree) send(votes *ga.Votes, sender int, name string) {
	if log := t.log(name); votes.Wants(sender, log.Ref) {
		votes.Add(sender, log)
	}
}

type vector struct {
	Grades   int
	Asleep   []int
	Arrivals []struct {
		By, Sender int
		Log        string
	}
	Highest []*string
}

func (v *vector) run(decided string) []*string {
	logs, highest := newTree(), make([]*string, v.Grades)
	logs.store.Decide(logs.log(decided))
	var instance ga.Instance
	instance.Reset(v.Grades)
	for time := range 2 * v.Grades {
		for _, arrival := range v.Arrivals {
			if arrival.By == time {
				logs.send(&instance.Inputs, arrival.Sender, arrival.Log)
			}
		}
		if slices.Contains(v.Asleep, time) {
			continue
		}
		if output, tookPart := instance.Step(time); tookPart && output.Log() != nil {
			highest[output.Grade] = new(strings.Join(logs.nameAll(output.Logs), "+"))
		}
	}
	return highest
}

func TestTheVectorsOfThePaperTranscription(t *testing.T) {
	text, err := os.ReadFile("testdata/ga.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	count := 0
	for lines := bufio.NewScanner(bytes.NewReader(text)); lines.Scan(); count++ {
		var v vector
		if err := json.Unmarshal(lines.Bytes(), &v); err != nil {
			t.Fatal(err)
		}
		// What the validator has decided changes how the tally walks, and must not change what it finds.
		for _, decided := range []string{"", "ab"} {
			got := v.run(decided)
			if !slices.EqualFunc(got, v.Highest, func(a, b *string) bool { return a == b || a != nil && b != nil && *a == *b }) {
				shown, _ := json.Marshal(got)
				t.Errorf("with %q decided, %s gave %s", decided, lines.Bytes(), shown)
			}
		}
	}
	if count < 100 {
		t.Errorf("only %d vectors", count)
	}
}

func TestHighestAgreesWithCountingEveryPrefix(t *testing.T) {
	name := rapid.StringOfN(rapid.RuneFrom([]rune("aab")), 0, 5, -1)
	seededcheck.Check(t, func(t *rapid.T) {
		logs, senders := newTree(), rapid.IntRange(1, 7).Draw(t, "senders")
		logs.store.Decide(logs.log(name.Draw(t, "decided")))
		var supports []ga.Support
		behind := map[string]peerset.Set{}
		for range rapid.IntRange(0, 12).Draw(t, "votes") {
			voted, sender := name.Draw(t, "log"), peerset.Of(rapid.IntRange(0, senders-1).Draw(t, "sender"))
			supports = append(supports, ga.Support{Log: logs.log(voted), Senders: sender})
			for length := range len(voted) + 1 {
				behind[voted[:length]] = behind[voted[:length]].Union(sender)
			}
		}
		majority := func(prefix string) bool {
			set := behind[prefix]
			return 2*set.Len() > senders
		}
		var want []string
		for prefix := range behind {
			if majority(prefix) && !majority(prefix+"a") && !majority(prefix+"b") {
				want = append(want, prefix)
			}
		}
		slices.Sort(want)
		if got := logs.nameAll(ga.Highest(supports, senders).Logs); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestOnlyTwoMessagesOfASenderAreCounted(t *testing.T) {
	logs := newTree()
	var instance ga.Instance
	instance.Reset(3)
	for i, step := range []struct {
		log  string
		want bool
	}{{"a", true}, {"a", false}, {"b", true}, {"b", false}, {"c", false}} {
		if got := instance.Inputs.Wants(4, logs.log(step.log).Ref); got != step.want {
			t.Errorf("message %d: wanted is %v", i, got)
		}
		logs.send(&instance.Inputs, 4, step.log)
	}
}

func TestMomoseRenCountsAnEquivocatorForBothLogs(t *testing.T) {
	logs := newTree()
	var instance ga.Instance
	instance.ResetMomoseRen()
	logs.send(&instance.Inputs, 0, "ab")
	logs.send(&instance.Inputs, 1, "ac")
	logs.send(&instance.Inputs, 2, "ab")
	logs.send(&instance.Inputs, 2, "ac")
	instance.StepMomoseRen(1)
	if seconds, _ := instance.StepMomoseRen(2); !slices.Equal(logs.nameAll(seconds), []string{"ab", "ac"}) {
		t.Errorf("it sends VOTE for %q", logs.nameAll(seconds))
	}
	if _, outputs := instance.StepMomoseRen(3); !slices.Equal(logs.nameAll(outputs[1].Logs), []string{"a"}) {
		t.Errorf("grade 1 is %q", logs.nameAll(outputs[1].Logs))
	}
}
