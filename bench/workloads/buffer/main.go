package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
)

type Buffer struct {
	mutex             sync.Mutex
	notFull, notEmpty sync.Cond
	items             [64]int64
	first, count      int
}

func (b *Buffer) put(item int64) {
	b.mutex.Lock()
	for b.count == 64 {
		b.notFull.Wait()
	}
	b.items[(b.first+b.count)%64] = item
	b.count++
	b.mutex.Unlock()
	b.notEmpty.Signal()
}

func (b *Buffer) take() int64 {
	b.mutex.Lock()
	for b.count == 0 {
		b.notEmpty.Wait()
	}
	item := b.items[b.first]
	b.first = (b.first + 1) % 64
	b.count--
	b.mutex.Unlock()
	b.notFull.Signal()
	return item
}

func main() {
	pairs, each := argument(1), argument(2)/argument(1)
	buffer := &Buffer{}
	buffer.notFull.L, buffer.notEmpty.L = &buffer.mutex, &buffer.mutex
	var total atomic.Int64
	var done sync.WaitGroup
	for range pairs {
		done.Go(func() {
			for i := range each {
				buffer.put(i)
			}
		})
		done.Go(func() {
			var sum int64
			for range each {
				sum += buffer.take()
			}
			total.Add(sum)
		})
	}
	done.Wait()
	fmt.Println(total.Load())
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
