package table_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tobsvd/tobsvd/verdict/report/table"
)

func TestTextAlignsByCharactersAndDropsControls(t *testing.T) {
	figures := table.New("Figure", "Paper", "Note")
	figures.Add("6Δ", "10Δ", "a\x1b[2Jb\nc")
	want := "Figure  Paper  Note\n6Δ      10Δ    a [2Jb c\n"
	if diff := cmp.Diff(want, figures.Text()); diff != "" {
		t.Error(diff)
	}
}

func TestMarkdownKeepsCellsAsText(t *testing.T) {
	figures := table.New("Name")
	figures.Add("a|b\n<b>*c*</b> [d](e)")
	want := "| Name |\n| --- |\n" + `| a\|b \<b\>\*c\*\</b\> \[d\](e) |` + "\n"
	if diff := cmp.Diff(want, figures.Markdown()); diff != "" {
		t.Error(diff)
	}
}

func TestCSVKeepsFormulasAsTextAndNumbersAsNumbers(t *testing.T) {
	cells := table.New("=1+1", "-3", "-0.5", "-3+4", "@name", " +1", "a,b", "\tx")
	var got strings.Builder
	if err := cells.WriteCSV(&got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff("'=1+1,-3,-0.5,'-3+4,'@name,' +1,\"a,b\",'\tx\n", got.String()); diff != "" {
		t.Error(diff)
	}
}
