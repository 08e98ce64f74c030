// Package table writes rows of text for a terminal, as Markdown and as CSV. In each form a cell stays text: it
// cannot move the cursor, add markup or become a formula.
package table

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Table is a header over rows of the same length.
type Table struct {
	Header []string
	Rows   [][]string
}

// New is a table with no rows.
func New(header ...string) *Table { return &Table{Header: header} }

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

func (t *Table) lines() [][]string { return append([][]string{t.Header}, t.Rows...) }

// Text aligns the columns with spaces.
func (t *Table) Text() string {
	widths := make([]int, len(t.Header))
	for _, line := range t.lines() {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, line := range t.lines() {
		var padded string
		for i, cell := range line {
			padded += Plain(cell) + strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)+2)
		}
		text.WriteString(strings.TrimRight(padded, " ") + "\n")
	}
	return text.String()
}

// Markdown is the table in GitHub's dialect.
func (t *Table) Markdown() string {
	var text strings.Builder
	for i, line := range t.lines() {
		for _, cell := range line {
			text.WriteString("| " + EscapeMarkdown(cell) + " ")
		}
		text.WriteString("|\n")
		if i == 0 {
			text.WriteString(strings.Repeat("| --- ", len(line)) + "|\n")
		}
	}
	return text.String()
}

var (
	formulaStart = regexp.MustCompile(`^(\s*[=+\-@]|[\t\r])`)
	number       = regexp.MustCompile(`^-\d+(\.\d+)?(e[+-]?\d+)?$`)
)

// WriteCSV writes the table. A cell that a spreadsheet would run as a formula gets an apostrophe in front.
func (t *Table) WriteCSV(w io.Writer) error {
	lines := make([][]string, 0, len(t.Rows)+1)
	for _, line := range t.lines() {
		cells := make([]string, len(line))
		for i, cell := range line {
			if cells[i] = cell; formulaStart.MatchString(cell) && !number.MatchString(cell) {
				cells[i] = "'" + cell
			}
		}
		lines = append(lines, cells)
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// Plain turns each control character into a space.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

var markup = regexp.MustCompile("[\\\\`*_\\[\\]<>|~&#$@]")

// EscapeMarkdown makes text one line that Markdown shows as it is.
func EscapeMarkdown(text string) string { return markup.ReplaceAllString(Plain(text), `\$0`) }
