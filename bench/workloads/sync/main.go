package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

type Counter struct {
	mutex        sync.Mutex
	calls, total int64
}

func main() {
	threads, each := argument(1), argument(2)/argument(1)
	counter := &Counter{}
	var done sync.WaitGroup
	for range threads {
		done.Go(func() {
			for i := range each {
				counter.mutex.Lock()
				counter.calls++
				counter.total += i
				counter.mutex.Unlock()
			}
		})
	}
	done.Wait()
	fmt.Println(counter.calls, counter.total)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
