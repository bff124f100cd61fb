package main

import (
	"fmt"
	"os"
	"strconv"
)

func placings(all, columns, rising, falling int) (found int) {
	if columns == all {
		return 1
	}
	for free := all &^ (columns | rising | falling); free != 0; free &= free - 1 {
		queen := free & -free
		found += placings(all, columns|queen, (rising|queen)<<1, (falling|queen)>>1)
	}
	return found
}

func fibonacci(n int) int {
	if n < 2 {
		return n
	}
	return fibonacci(n-1) + fibonacci(n-2)
}

func main() {
	size, _ := strconv.Atoi(os.Args[1])
	fmt.Println(placings(1<<size-1, 0, 0, 0), fibonacci(size+26))
}
