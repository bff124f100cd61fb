package main

import (
	"fmt"
	"os"
	"strconv"
)

func main() {
	senders, each := argument(1), argument(2)/argument(1)
	channel := make(chan int64, argument(3))
	for range senders {
		go func() {
			for i := range each {
				channel <- i
			}
		}()
	}
	var total int64
	for range senders * each {
		total += <-channel
	}
	fmt.Println(total)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
