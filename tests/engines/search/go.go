// Searches with Go's engine. README.md describes the input and output.
package main

import (
	"bufio"
	"encoding/json"
	"log"
	"os"
	"regexp"
	"unicode/utf8"
)

type match [][]int

func matches(regex *regexp.Regexp, text string, most int) []match {
	found := []match{}
	for _, offsets := range regex.FindAllStringSubmatchIndex(text, most) {
		groups := make(match, len(offsets)/2)
		for group := range groups {
			if start, end := offsets[2*group], offsets[2*group+1]; start >= 0 {
				groups[group] = []int{utf8.RuneCountInString(text[:start]), utf8.RuneCountInString(text[:end])}
			}
		}
		found = append(found, groups)
	}
	return found
}

func answer(query [][]rune) [][2][]match {
	pattern, flags, findsAll := string(query[0]), "(?"+string(query[1])+")", query[2][0] == 1
	// Alone first, as a quantifier at its start would be let off by the flags before it.
	if _, err := regexp.Compile(pattern); err != nil {
		return nil
	}
	search := regexp.MustCompile(flags + pattern)
	var whole *regexp.Regexp
	if findsAll {
		whole = regexp.MustCompile(flags + `\A(?:` + pattern + `)\z`)
	}
	results := [][2][]match{}
	for _, text := range query[3:] {
		if findsAll {
			results = append(results, [2][]match{matches(search, string(text), -1), matches(whole, string(text), 1)})
		} else {
			results = append(results, [2][]match{matches(search, string(text), 1), {}})
		}
	}
	return results
}

func main() {
	output := bufio.NewWriter(os.Stdout)
	defer output.Flush()
	for input := json.NewDecoder(os.Stdin); input.More(); {
		var query [][]rune
		if err := input.Decode(&query); err != nil {
			log.Fatal(err)
		}
		if err := json.NewEncoder(output).Encode(answer(query)); err != nil {
			log.Fatal(err)
		}
	}
}
