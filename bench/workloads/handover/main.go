package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

type Counter struct {
	mutex sync.Mutex
	total int64
}

func main() {
	calls, rounds := argument(1), argument(2)
	counters := make([]Counter, 1000)
	barrier := make(chan struct{})
	var done sync.WaitGroup
	for thread := range int64(2) {
		done.Go(func() {
			for round := range rounds {
				for at := range int64(500) {
					counter := &counters[(thread+round)%2*500+at]
					for i := range calls {
						counter.mutex.Lock()
						counter.total += i
						counter.mutex.Unlock()
					}
				}
				select {
				case barrier <- struct{}{}:
				case <-barrier:
				}
			}
		})
	}
	done.Wait()
	var total int64
	for at := range counters {
		total += counters[at].total
	}
	fmt.Println(total)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
