package main

import (
	"context"
	"fmt"
	"math"
	"strconv"
)

// sweep is one of the paper's three plots: mean passes on G(n,m) as n, m or k varies.
type sweep struct {
	name, title string
	xLabel      string
	logX        bool
	panels      []panel
}

type panel struct {
	title  string
	few    bool // its passes are few, and share a scale with other such panels
	logY   bool
	curves []curve
}

type curve struct {
	algorithm string
	points    []point
}

// point is a method on random graphs of one size, and once measured, its passes.
type point struct {
	x, n, m int
	method
	runs, timedOut int // a run that timed out counts with the passes it completed
	total          int
	fewest, most   int
}

func (p point) mean() float64 { return float64(p.total) / float64(p.runs) }

func newCurve(algorithm string, xs []int, at func(x int) (n, m, k int)) curve {
	c := curve{algorithm: algorithm}
	for _, x := range xs {
		n, m, k := at(x)
		c.points = append(c.points, point{x: x, n: n, m: m, method: method{algorithm, k}})
	}
	return c
}

func nLogN(n int) int { return min(pairs(n), int(float64(n)*math.Log2(float64(n)))) }

// fixedN is the number of vertices when m or k varies.
const fixedN = 1000

func sweeps() []sweep { return []sweep{sweepN(), sweepM(), sweepK()} }

func sweepN() sweep {
	ns := []int{10, 50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000}
	of := func(algorithm string, k int) curve {
		return newCurve(algorithm, ns, func(n int) (int, int, int) { return n, nLogN(n), k })
	}
	return sweep{name: "passes-by-n", title: "Passes against n, with m = n log n and k = 10", xLabel: "n", panels: []panel{
		{title: "Many passes", curves: []curve{of("simp-plain", 0), of("imprv", 0), of("simp", 0), of("klev-plain", 10)}},
		{title: "Few passes", few: true, curves: []curve{of("klev-eager", 10), of("kpath", 10), of(defaultEngine, 10)}},
	}}
}

func sweepM() sweep {
	ms := []int{100, 200, 350, 500, 700, 1000, 1500, 2000, 3000, 4500, 6000, 9000, 12000, 20000, 35000, 60000, 100000, 200000, 350000, pairs(fixedN)}
	of := func(algorithm string, k int) curve {
		return newCurve(algorithm, ms, func(m int) (int, int, int) { return fixedN, m, k })
	}
	s := sweep{name: "passes-by-m", title: "Passes against m, with n = 1,000", xLabel: "m", logX: true, panels: []panel{
		{title: "Many passes", curves: []curve{of("imprv", 0), of("simp", 0)}},
	}}
	for _, k := range []int{5, 10} {
		s.panels = append(s.panels, panel{title: fmt.Sprintf("k = %d", k), few: true, curves: []curve{of("klev-eager", k), of("kpath", k), of(defaultEngine, k)}})
	}
	return s
}

func sweepK() sweep {
	ks := []int{1, 2, 3, 5, 7, 10, 15, 20, 35, 50, 100, 200, 350, 500, 700, 1000}
	s := sweep{name: "passes-by-k", title: "Passes against k, with n = 1,000", xLabel: "k", logX: true}
	for _, density := range []struct {
		name string
		m    int
	}{{"n log n", nLogN(fixedN)}, {"n√n", int(fixedN * math.Sqrt(fixedN))}, {"n(n−1)/2", pairs(fixedN)}} {
		p := panel{title: "m = " + density.name, few: true, logY: true}
		for _, algorithm := range []string{"klev-eager", "kpath", defaultEngine} {
			p.curves = append(p.curves, newCurve(algorithm, ks, func(k int) (int, int, int) { return fixedN, density.m, k }))
		}
		s.panels = append(s.panels, p)
	}
	return s
}

func (s sweep) points() []*point {
	var points []*point
	for _, panel := range s.panels {
		for _, c := range panel.curves {
			for i := range c.points {
				points = append(points, &c.points[i])
			}
		}
	}
	return points
}

func (s sweep) measure(ctx context.Context, runs *runner, seeds int) error {
	for seed := 1; seed <= seeds; seed++ {
		graphs := map[[2]int]graph{}
		for _, p := range s.points() {
			g, ok := graphs[[2]int{p.n, p.m}]
			if !ok {
				g = randomGraph(p.n, p.m, seed)
				graphs[[2]int{p.n, p.m}] = g
			}
			res, err := runs.run(ctx, g, p.method)
			if err != nil {
				return err
			}
			p.add(res)
		}
	}
	return nil
}

func (p *point) add(res result) {
	if p.runs == 0 {
		p.fewest = res.passes
	}
	p.runs++
	p.total += res.passes
	p.fewest, p.most = min(p.fewest, res.passes), max(p.most, res.passes)
	if !res.finished {
		p.timedOut++
	}
}

func (s sweep) records() [][]string {
	records := [][]string{{"algorithm", "k", "n", "m", "runs", "timed_out", "mean_passes", "min_passes", "max_passes"}}
	itoa := strconv.Itoa
	for _, p := range s.points() {
		records = append(records, []string{p.algorithm, itoa(p.k), itoa(p.n), itoa(p.m), itoa(p.runs), itoa(p.timedOut),
			strconv.FormatFloat(p.mean(), 'f', 2, 64), itoa(p.fewest), itoa(p.most)})
	}
	return records
}
