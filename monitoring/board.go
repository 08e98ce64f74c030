package monitoring

import (
	"fmt"
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
)

// board is a dashboard of one network. Its panels fill rows of 24 columns, in order.
type board struct {
	uid, title, description string
	panels                  []panel
}

type panel = cog.Builder[dashboard.Panel]

func boards() []board { return []board{latencyBoard(), healthBoard()} }

var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}

//nolint:staticcheck // The successor's schema needs a newer Grafana than many clusters have.
func (b board) builder() *dashboard.DashboardBuilder {
	tags := []string{"tobsvd"}
	builder := dashboard.NewDashboardBuilder(b.title).Uid(b.uid).Description(b.description).Tags(tags).
		Time("now-5m", "now").Refresh("5s").Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Link(dashboard.NewDashboardLinkBuilder("tobsvd").Type(dashboard.DashboardLinkTypeDashboards).Tags(tags).IncludeVars(true).KeepTime(true)).
		WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("Data source").Type("prometheus")).
		WithVariable(variable("namespace", "Namespace", "tobsvd_network_verdict")).
		WithVariable(variable("network", "Network", `tobsvd_network_verdict{namespace="$namespace"}`))
	for _, p := range b.panels {
		builder.WithPanel(p)
	}
	return builder
}

func variable(label, title, series string) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(label).Label(title).Datasource(datasource).
		Query(dashboard.StringOrMap{String: new(fmt.Sprintf("label_values(%s, %s)", series, label))}).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).Sort(dashboard.VariableSortAlphabeticalAsc)
}

// query is PromQL with the name of its series in a legend.
type query struct{ legend, expr string }

// of selects a series of the chosen network.
func of(name string, matchers ...string) string {
	return name + "{" + strings.Join(append([]string{`namespace="$namespace"`, `network="$network"`}, matchers...), ", ") + "}"
}

// latest is an expression's last value in the time range, so that a run that has ended still shows.
func latest(expr string) string { return "last_over_time((" + expr + ")[$__range:$__interval])" }

// perSecond is a counter's rate, summed over all labels but some.
func perSecond(counter, by string) string {
	return fmt.Sprintf("sum by (%s) (rate(%s[$__rate_interval]))", by, of(counter))
}

// quantile is a quantile of a histogram over the last minute.
func quantile(share float64, histogram string) string {
	return fmt.Sprintf("histogram_quantile(%g, sum by (le) (rate(%s[1m])))", share, of(histogram+"_bucket"))
}

// targets asks each query over the time range, or only at its end.
func targets(instant bool, queries []query) []cog.Builder[variants.Dataquery] {
	built := make([]cog.Builder[variants.Dataquery], len(queries))
	for i, q := range queries {
		target := prometheus.NewDataqueryBuilder().RefId(string(rune('A' + i))).Expr(q.expr).LegendFormat(q.legend).Range()
		if instant {
			target.Instant()
		}
		built[i] = target
	}
	return built
}
