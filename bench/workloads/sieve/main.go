package main

import (
	"fmt"
	"os"
	"strconv"
)

func primesBelow(limit int) (primes []int) {
	crossed := make([]bool, limit)
	for n := 2; n < limit; n++ {
		if crossed[n] {
			continue
		}
		primes = append(primes, n)
		for multiple := n * n; multiple < limit; multiple += n {
			crossed[multiple] = true
		}
	}
	return primes
}

func main() {
	limit, _ := strconv.Atoi(os.Args[1])
	total := 0
	for round := range 40 {
		for _, prime := range primesBelow(limit + round) {
			total += prime
		}
	}
	fmt.Println(total)
}
