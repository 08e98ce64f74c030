package tob

import (
	"github.com/tobsvd/tobsvd/node/chain"
	"github.com/tobsvd/tobsvd/node/seeded"
)

// inputChoices are the sets from which the validators of one view draw their inputs: unanimous, compatible, split
// above a common prefix, split at genesis, and mixed. A log has a letter for each block.
var inputChoices = [][]string{{"ab"}, {"a", "ab"}, {"ab", "ac"}, {"ab", "ac"}, {"a", "d"}, {"", "a", "ab", "ac", "d"}}

// InputNames lists the logs, other than genesis, that a validator may input to a Graded Agreement that runs alone.
func InputNames() []string { return []string{"a", "ab", "ac", "d"} }

// InputName is the seeded input of a validator to the Graded Agreement of a view that runs alone.
func InputName(seed int64, view, validator int) string {
	draws := seeded.New(seed, "inputs").At(view)
	choices := inputChoices[draws.IntN(len(inputChoices))]
	return choices[draws.At(validator).IntN(len(choices))]
}

// InputBlocks are the blocks, parents first, of a named input of a view.
func InputBlocks(genesis chain.Ref, view int, name string) (blocks []*chain.Block) {
	for _, letter := range []byte(name) {
		block := chain.NewBlock(genesis, view, 0, uint32(letter), nil)
		blocks, genesis = append(blocks, block), block.Ref()
	}
	return blocks
}
