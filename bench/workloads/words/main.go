package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

func main() {
	lines, _ := strconv.Atoi(os.Args[1])
	stems := []string{"mool", "usage", "state", "linear", "shared", "object", "thread"}
	counts := map[string]int{}
	seed, digest := 1, 0
	for range lines {
		var line strings.Builder
		line.WriteString("the")
		for range 8 {
			seed = seed * 48271 % 2147483647
			line.WriteByte(' ')
			line.WriteString(stems[seed%7])
			line.WriteString(strconv.Itoa(seed % 5000))
		}
		for _, word := range strings.Split(line.String(), " ") {
			counts[word]++
		}
	}
	for word, count := range counts {
		digest += len(word) * count
	}
	fmt.Println(len(counts), digest)
}
