package main

import (
	"fmt"
	"os"
	"strconv"
)

func main() {
	trips := argument(1)
	there, back := make(chan int64, 1), make(chan int64, 1)
	go func() {
		for ball := range there {
			back <- ball + 1
		}
	}()
	var ball int64
	for ball < trips {
		there <- ball
		ball = <-back
	}
	fmt.Println(ball)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
