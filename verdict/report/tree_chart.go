package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/tobsvd/tobsvd/node/trace"
	"github.com/tobsvd/tobsvd/verdict/report/chart"
)

// maxLanes is the number of branches that a picture shows above one another.
const maxLanes = 6

// lanes gives each block that there is room for a lane. Decided and well supported branches are placed first.
func (s *scene) lanes() map[trace.ID]int {
	byID := make(map[trace.ID]*treeNode, len(s.nodes))
	for _, node := range s.nodes {
		byID[node.id] = node
	}
	tips := slices.Clone(s.nodes)
	rank := func(n *treeNode) int {
		if n.decided {
			return 2
		}
		return min(n.honestVotes, 1)
	}
	slices.SortStableFunc(tips, func(a, b *treeNode) int {
		return cmp.Or(cmp.Compare(rank(b), rank(a)), cmp.Compare(b.view, a.view), cmp.Compare(b.honestVotes, a.honestVotes))
	})

	lanes := map[trace.ID]int{}
	var taken [maxLanes][treeViews]bool
	for _, tip := range tips {
		var branch []*treeNode
		from := s.fromView
		for node := tip; node != nil; node = byID[node.parent] {
			if _, placed := lanes[node.id]; placed {
				from = node.view + 1
				break
			}
			if len(branch) > 0 && node.view >= branch[len(branch)-1].view {
				// Two blocks of one view cannot share a lane.
				from = node.view
				break
			}
			branch = append(branch, node)
		}
		if len(branch) == 0 {
			continue
		}
		from = min(from, tip.view)
		for lane := range taken {
			if span := taken[lane][from-s.fromView : tip.view-s.fromView+1]; !slices.Contains(span, true) {
				for i := range span {
					span[i] = true
				}
				for _, node := range branch {
					lanes[node.id] = lane
				}
				break
			}
		}
	}
	return lanes
}

func drawScene(id string, s *scene) *chart.Canvas {
	const boxWidth, boxHeight, pitch, top = 66, 50, 60, 34
	lanes := s.lanes()
	bottom := float64(top + pitch)
	for _, lane := range lanes {
		bottom = max(bottom, float64(top+pitch*(lane+1)))
	}
	canvas := chart.New(id, "The blocks that were voted for, by view", fullWidth, bottom+42)
	plot := chart.Plot{
		Canvas: canvas, Y: chart.Scale{From: bottom},
		X: chart.Scale{Min: float64(s.fromView) - 0.6, Max: float64(s.fromView+treeViews) - 0.5, From: 4, To: fullWidth - 4},
	}
	decided, dropped := chart.Style{Fill: chart.Pale, Stroke: chart.Blue, Width: 1.5}, chart.Style{Fill: chart.White, Stroke: chart.Muted, Dashed: true}
	byzantineKey := chart.Key{Shape: chart.Diamond, Style: chart.Style{Fill: chart.Vermilion, Stroke: chart.White}, Label: "Byzantine proposer"}
	canvas.Legend(1, 10, chart.Key{Shape: chart.Square, Style: decided, Label: "decided"}, chart.Key{Shape: chart.Square, Style: dropped, Label: "not decided"}, byzantineKey)
	plot.XAxis("View", plot.X.Ticks(treeViews+1, 1, ""))

	type point struct{ x, y float64 }
	centres := map[trace.ID]point{}
	for _, node := range s.nodes {
		if lane, placed := lanes[node.id]; placed {
			centres[node.id] = point{plot.X.At(float64(node.view)), float64(top + pitch*lane + boxHeight/2)}
		}
	}
	var edges chart.Path
	for _, node := range s.nodes {
		at, placed := centres[node.id]
		if !placed {
			continue
		}
		if parent, shown := centres[node.parent]; shown {
			edges.Lift().To(parent.x, parent.y).To(parent.x+boxWidth/2+8, parent.y).To(parent.x+boxWidth/2+18, at.y)
		} else {
			edges.Lift().To(plot.X.From, at.y)
		}
		edges.To(at.x, at.y)
	}
	canvas.Draw(&edges, chart.Style{Stroke: chart.Muted, Width: 1.3})
	for _, node := range s.nodes {
		at, placed := centres[node.id]
		if !placed {
			continue
		}
		style := dropped
		if node.decided {
			style = decided
		}
		tip := fmt.Sprintf("block %s at height %d with %s: %d honest and %d Byzantine votes",
			node.id, node.height, Counted(node.txs, "transaction"), node.honestVotes, node.byzantineVotes)
		canvas.WithTip(tip, func() {
			canvas.Draw(new(chart.Path).Rect(at.x-boxWidth/2, at.y-boxHeight/2, boxWidth, boxHeight), style)
			canvas.Text(at.x, at.y-14, chart.Middle, chart.Ink, fmt.Sprintf("%.6s", node.id))
			canvas.Text(at.x, at.y, chart.Middle, chart.Muted, "by "+strconv.Itoa(node.proposer))
			canvas.Text(at.x, at.y+14, chart.Middle, chart.Muted, fmt.Sprintf("%d + %d", node.honestVotes, node.byzantineVotes))
			if node.byzantine {
				canvas.Draw(new(chart.Path).Mark(chart.Diamond, at.x+boxWidth/2, at.y-boxHeight/2, 5), byzantineKey.Style)
			}
		})
	}
	if hidden := len(s.nodes) - len(lanes); hidden > 0 {
		canvas.Text(plot.X.To, 10, chart.End, chart.Muted, Counted(hidden, "more block")+" not drawn")
	}
	return canvas
}
