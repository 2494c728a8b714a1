using QepGen.Benchmarks.Models.Large;

namespace QepGen.Benchmarks.Scaling;

/// <summary>Times one large solve, whose work is nearly all factorisation, on one thread and on two.</summary>
internal static class ThreadsBenchmark
{
    const int DefaultSize = 100_000;
    const int WarmUpSize = 4_000;
    const int Rounds = 3;

    /// <param name="sizes">The numbers of variables, roughly; empty for the usual one.</param>
    public static void Run(int[] sizes)
    {
        ConvexProgram small = ConvexFamilies.Cube(WarmUpSize);
        Solver warmUp = CreateSolver(small, threads: 2);
        Clock.Warm(() => warmUp.Solve(small.Start));

        Table.Begin("Model", "Newton steps", "One thread", "Two threads", "Ratio");
        foreach (int size in sizes is [] ? [DefaultSize] : sizes)
            Compare(ConvexFamilies.Cube(size));
    }

    // The solver might otherwise choose an iterative method, which factorises little.
    static Solver CreateSolver(ConvexProgram model, int threads) =>
        model.CreateSolver(new SolverOptions { Threads = threads, Algebra = QepGen.Algebra.Sparse });

    static void Compare(ConvexProgram model)
    {
        // The first solves order the matrix and allocate the factors, and are not timed.
        double[] start = model.Start;
        Solver single = CreateSolver(model, threads: 1);
        Solver dual = CreateSolver(model, threads: 2);
        Solution ofOne = single.Solve(start);
        Solution ofTwo = dual.Solve(start);

        // One thread and two take turns, so that a slow spell of the machine falls on both.
        double one = double.PositiveInfinity;
        double two = double.PositiveInfinity;
        for (int round = 0; round < Rounds; round++)
        {
            one = Math.Min(one, Clock.Once(() => single.Solve(start, into: ofOne)));
            two = Math.Min(two, Clock.Once(() => dual.Solve(start, into: ofTwo)));
            model.Confirm(ofOne);
            model.Confirm(ofTwo);
            Check.That(Bits(ofOne).SequenceEqual(Bits(ofTwo)), "The answer depends on the number of threads.");
        }

        string name = $"cube, {start.Length:N0} variables";
        Table.Row(name, $"{ofOne.NewtonSteps}", Table.Time(one), Table.Time(two), Table.Rounded(two / one));
    }

    static IEnumerable<long> Bits(Solution solution) => solution.X.Select(BitConverter.DoubleToInt64Bits);
}
