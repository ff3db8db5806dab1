// Searches with Go's engine. README.md describes the input and output.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"regexp"
)

type query struct {
	Pattern, Flags string
	Texts          [][]rune
}

func answer(q query) []string {
	// Alone first, as a quantifier at its start would be let off by the flags before it.
	regex, err := regexp.Compile(q.Pattern)
	if err == nil && q.Flags != "" {
		regex, err = regexp.Compile("(?" + q.Flags + ")" + q.Pattern)
	}
	if err != nil {
		return nil
	}
	results := make([]string, len(q.Texts))
	for i, text := range q.Texts {
		if spans := regex.FindStringSubmatchIndex(string(text)); spans != nil {
			results[i] = fmt.Sprint(spans)
		}
	}
	return results
}

func main() {
	output := bufio.NewWriter(os.Stdout)
	defer output.Flush()
	for input := json.NewDecoder(os.Stdin); input.More(); {
		var q query
		if err := input.Decode(&q); err != nil {
			log.Fatal(err)
		}
		if err := json.NewEncoder(output).Encode(answer(q)); err != nil {
			log.Fatal(err)
		}
	}
}
