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

func (counter *Counter) add(amount int64) {
	counter.mutex.Lock()
	counter.calls++
	counter.total += amount
	counter.mutex.Unlock()
}

func main() {
	threads, each, alternate := argument(1), argument(2)/argument(1), argument(3) == 1
	counter, other := &Counter{}, &Counter{}
	var done sync.WaitGroup
	for range threads {
		done.Go(func() {
			if alternate {
				for i := int64(0); i < each; i += 2 {
					counter.add(i)
					other.add(i)
				}
			} else {
				for i := range each {
					counter.add(i)
				}
			}
		})
	}
	done.Wait()
	fmt.Println(counter.calls, counter.total)
	fmt.Println(other.calls, other.total)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
