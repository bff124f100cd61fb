package main

import (
	"fmt"
	"os"
	"strconv"
)

type Tree struct{ left, right *Tree }

func grow(depth int) *Tree {
	if depth == 0 {
		return &Tree{}
	}
	return &Tree{grow(depth - 1), grow(depth - 1)}
}

func (tree *Tree) count() int {
	if tree.left != nil && tree.right != nil {
		return 1 + tree.left.count() + tree.right.count()
	}
	return 1
}

func main() {
	deepest, _ := strconv.Atoi(os.Args[1])
	kept := grow(deepest)
	for depth := 4; depth <= deepest; depth += 4 {
		nodes := 0
		for range 1 << (deepest - depth + 4) {
			nodes += grow(depth).count()
		}
		fmt.Println(depth, nodes)
	}
	fmt.Println(kept.count())
}
