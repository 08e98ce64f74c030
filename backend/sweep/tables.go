package sweep

import (
	"strconv"

	"github.com/tobsvd/tobsvd/verdict"
	"github.com/tobsvd/tobsvd/verdict/report"
	"github.com/tobsvd/tobsvd/verdict/report/table"
)

// Table has a line to read for each point.
func (s *Summary) Table() *table.Table {
	points := table.New(append(s.fields(), "Runs", "Expected latency", "Predicted", "Transaction latency", "Voting phases")...)
	for _, point := range s.Points {
		runs, claims := point.Verdicts.String(), point.Claims()
		if point.Refusal != "" {
			runs = "refused"
		}
		points.Add(append(point.Settings.values(), runs, report.Estimate(&claims.ExpectedLatency, "Δ"), report.Figure(claims.ExpectedLatency.Predicted, "Δ"),
			report.Estimate(&claims.TxExpectedLatency, "Δ"), report.Estimate(&claims.ExpectedVotingPhases, ""))...)
	}
	return points
}

// PointsTable is points.csv.
func (s *Summary) PointsTable() *table.Table {
	header := s.fields()
	for _, v := range gravestFirst {
		header = append(header, string(v))
	}
	points := table.New(append(append(header, "refused"), claimColumns()...)...)
	for _, point := range s.Points {
		row := point.Settings.values()
		for _, v := range gravestFirst {
			row = append(row, strconv.Itoa(point.Verdicts[v]))
		}
		points.Add(append(append(row, strconv.FormatBool(point.Refusal != "")), claimCells(point.Claims())...)...)
	}
	return points
}

// RunsTable is runs.csv.
func (s *Summary) RunsTable() *table.Table {
	runs := table.New(append(append(append(s.fields(), "seed", "verdict"), claimColumns()...), "directory", "reason")...)
	for _, point := range s.Points {
		for _, run := range point.Runs {
			row := append(point.Settings.values(), strconv.FormatInt(run.Seed, 10), string(run.Verdict))
			runs.Add(append(append(row, claimCells(run.Claims)...), run.Directory, run.Reason)...)
		}
	}
	return runs
}

func (s *Summary) fields() (fields []string) {
	for _, axis := range s.Axes {
		fields = append(fields, axis.Field)
	}
	return fields
}

func (s Settings) values() (values []string) {
	for _, setting := range s {
		values = append(values, setting.Value)
	}
	return values
}

func claimColumns() (columns []string) {
	for _, claim := range new(verdict.Claims).All() {
		columns = append(columns, claim.Name, claim.Name+"Low", claim.Name+"High", claim.Name+"Predicted")
	}
	return columns
}

func claimCells(claims verdict.Claims) (cells []string) {
	for _, claim := range claims.All() {
		for _, value := range []*float64{claim.Measured, claim.Low, claim.High, claim.Predicted} {
			cell := ""
			if value != nil {
				cell = strconv.FormatFloat(*value, 'f', -1, 64)
			}
			cells = append(cells, cell)
		}
	}
	return cells
}
