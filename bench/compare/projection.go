package main

const projectionMethod = `The rows for 16 and 64 cores are a projection, not a measurement. The serial share is a share of the time on one
thread, and has two parts. The ordered step of the passes is timed directly; it runs beside the workers, so it limits a
pass only once they are faster. Outside the passes, the serial part is what Amdahl's law needs to explain the measured
gain. The rest is taken to divide evenly, in a pass among at most 32 threads. That leaves out the limits of memory
bandwidth and of the disk.`

// passThreads is the most threads that package scan gives to a pass.
const passThreads = 32

// timeSplit divides the seconds of a job on one thread by how they scale.
type timeSplit struct {
	passes  float64 // of which
	ordered float64 // are the ordered step
	// The time outside the passes.
	serial, parallel float64
}

// splitTime gives NaNs if any of the runs is missing.
func splitTime(single, all, steps *contender, threads int) timeSplit {
	t := timeSplit{passes: min(steps.median(func(s sample) float64 { return s.PassSeconds }), single.wall())}
	t.ordered = min(steps.median(func(s sample) float64 { return s.OrderedSeconds }), t.passes)
	cores, outside := float64(threads), single.wall()-t.passes
	// Time that the passes fail to gain is counted as serial too, which errs on the slow side.
	t.serial = (cores*(all.wall()-max(t.ordered, t.passes/min(cores, passThreads))) - outside) / (cores - 1)
	t.serial = min(max(t.serial, 0), single.wall()-t.ordered)
	t.parallel = max(outside-t.serial, 0)
	t.passes = single.wall() - t.serial - t.parallel
	return t
}

// on returns the seconds on so many cores.
func (t timeSplit) on(cores float64) float64 {
	return max(t.ordered, t.passes/min(cores, passThreads)) + t.serial + t.parallel/cores
}

func (t timeSplit) serialShare() float64 { return (t.ordered + t.serial) / t.on(1) }
