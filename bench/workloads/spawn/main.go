package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

func main() {
	var mutex sync.Mutex
	var done sync.WaitGroup
	var total int64
	for i := range argument(1) {
		done.Go(func() {
			mutex.Lock()
			total += i
			mutex.Unlock()
		})
	}
	done.Wait()
	fmt.Println(total)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
