package verify_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/driver/drivertest"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

type onTasks struct {
	core.Source
	*drivertest.Tasks
}

func TestTasksGiveTheVerdictOfOneNode(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	verdicts := map[verify.Fault]int{}
	for seed := range uint64(400) {
		g := gen.Mixed(40, seed)
		forest, _, err := core.Search(t.Context(), g, core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for range seed % 3 {
			forest.Parent[rng.Uint32N(g.N)] = rng.Uint32N(g.N)
		}
		tasks := onTasks{g, drivertest.FromEdges(g.Edges, 8, 1+int(seed%16))}
		tasks.Threads = 1 + int(seed%4)
		want := verify.Forest(t.Context(), g, forest.Parent)
		if got := verify.Forest(t.Context(), tasks, forest.Parent); !reflect.DeepEqual(got, want) {
			t.Fatalf("%v with parents %v: got %v, want %v", g.Edges, forest.Parent, got, want)
		}
		var fault verify.Fault
		if wrong, ok := errors.AsType[*verify.Error](want); ok {
			fault = wrong.Fault
		}
		verdicts[fault] += tasks.Passes
		if perTask := 32 + int(g.N)/8; tasks.ResultBytes > 16*perTask {
			t.Fatalf("%d bytes came back for %d vertices", tasks.ResultBytes, g.N)
		}
	}
	for _, fault := range []verify.Fault{0, verify.CrossEdge, verify.SplitComponent, verify.MissingEdge} {
		if verdicts[fault] == 0 {
			t.Errorf("no task met the fault %d", fault)
		}
	}
}
