package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"
)

func main() {
	batch, steps := argument(1), argument(2)
	var mutex sync.Mutex
	var done sync.WaitGroup
	x := uint64(1)
	longest := make([]time.Duration, 8)
	stop := time.Now().Add(500 * time.Millisecond)
	for thread := range 8 {
		done.Go(func() {
			for before := time.Now(); before.Before(stop); {
				for range batch {
					mutex.Lock()
					for range steps {
						x ^= x << 13
						x ^= x >> 7
					}
					mutex.Unlock()
				}
				after := time.Now()
				longest[thread], before = max(longest[thread], after.Sub(before)), after
			}
		})
	}
	done.Wait()
	fmt.Printf("%t\n%d\n", x != 0, slices.Max(longest))
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
