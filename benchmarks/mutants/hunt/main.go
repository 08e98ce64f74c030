// Command hunt is the search and nothing else, so that a mutant of it links quickly. It reads its options from
// standard input as JSON, saves what it finds in the directory that it is given, and prints its report as JSON.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"log"
	"os"

	"github.com/tobsvd/tobsvd/search"
)

func hunt() error {
	if len(os.Args) != 2 {
		return errors.New("usage: hunt DIR < options.json")
	}
	var options search.Options
	if err := json.NewDecoder(os.Stdin).Decode(&options); err != nil {
		return err
	}
	report, err := search.Hunt(context.Background(), options, func() (string, error) { return os.Args[1], nil })
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(report)
}

func main() {
	if err := hunt(); err != nil {
		log.Fatal(err)
	}
}
