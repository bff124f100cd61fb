package main

import (
	"fmt"
	"os"
	"strconv"
)

func sort(xs []int, low, high int) {
	if low >= high {
		return
	}
	pivot, i, j := xs[(low+high)/2], low, high
	for i <= j {
		for xs[i] < pivot {
			i++
		}
		for xs[j] > pivot {
			j--
		}
		if i <= j {
			xs[i], xs[j] = xs[j], xs[i]
			i++
			j--
		}
	}
	sort(xs, low, j)
	sort(xs, i, high)
}

func main() {
	count, _ := strconv.Atoi(os.Args[1])
	var xs []int
	seed, digest := 1, 0
	for range count {
		seed = seed * 48271 % 2147483647
		xs = append(xs, seed)
	}
	sort(xs, 0, count-1)
	for _, x := range xs {
		digest = (digest*31 + x) % 1000000007
	}
	fmt.Println(digest)
}
