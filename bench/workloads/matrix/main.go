package main

import (
	"fmt"
	"os"
	"strconv"
)

func pattern(size, step int) [][]float64 {
	matrix := make([][]float64, size)
	for i := range matrix {
		matrix[i] = make([]float64, size)
		for j := range size {
			matrix[i][j] = float64((i*step + j) % 10)
		}
	}
	return matrix
}

func product(a, b [][]float64) [][]float64 {
	size := len(a)
	c := make([][]float64, size)
	for i := range c {
		c[i] = make([]float64, size)
		for j := range size {
			sum := 0.0
			for k := range size {
				sum += a[i][k] * b[k][j]
			}
			c[i][j] = sum
		}
	}
	return c
}

func main() {
	size, _ := strconv.Atoi(os.Args[1])
	a := pattern(size, 3)
	trace := 0.0
	for i, row := range product(product(a, pattern(size, 7)), a) {
		trace += row[i]
	}
	fmt.Println(int(trace))
}
