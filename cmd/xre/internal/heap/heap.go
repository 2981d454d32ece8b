// Package heap asks, when it is imported, for the start of the heap to be in huge pages.
//
// A short run fills a few megabytes once, and in a virtual machine the page
// faults cost as much as the work: checking one page of DocBook takes 2,000 of
// them without this package, and 1,000 with it.
//
// It imports next to nothing, so that it is initialised before the packages that allocate.
package heap
