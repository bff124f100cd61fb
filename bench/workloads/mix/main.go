package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

func main() {
	threads, each, steps := argument(1), argument(2)/argument(1), argument(3)
	var tally struct {
		mutex sync.Mutex
		total uint64
	}
	var done sync.WaitGroup
	for thread := range threads {
		done.Go(func() {
			x := uint64(thread + 1)
			for range each {
				for range steps {
					x ^= x << 13
					x ^= x >> 7
					x ^= x << 17
				}
				tally.mutex.Lock()
				tally.total += x & 255
				tally.mutex.Unlock()
			}
		})
	}
	done.Wait()
	fmt.Println(tally.total)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
