package main

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

type Account struct {
	mutex   sync.Mutex
	balance int
}

func (account *Account) add(amount int) {
	account.mutex.Lock()
	account.balance += amount
	account.mutex.Unlock()
}

func main() {
	threads, each := argument(1), argument(2)/argument(1)
	accounts := make([]Account, 1000)
	var done sync.WaitGroup
	for thread := range threads {
		done.Go(func() {
			seed := uint64(thread)
			for range each {
				seed = seed*6364136223846793005 + 1442695040888963407
				accounts[(seed>>44)%1000].add(-5)
				accounts[(seed>>24&1048575)%1000].add(5)
			}
		})
	}
	done.Wait()
	checksum := 0
	for i := range accounts {
		checksum += i * accounts[i].balance
	}
	fmt.Println(checksum)
}

func argument(position int) int64 {
	value, _ := strconv.ParseInt(os.Args[position], 10, 64)
	return value
}
