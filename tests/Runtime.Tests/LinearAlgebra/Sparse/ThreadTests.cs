using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Numerics;

namespace QepGen.Tests.LinearAlgebra.Sparse;

public class ThreadTests
{
    // Its top fronts are large enough to be shared, and the shift makes it indefinite, with poor pivots to delay.
    static readonly TestMatrix Cube = Families.Grid(18, 3, drift: 0).Shifted(-6.001);
    static readonly SymbolicAnalysis Analysis = SymbolicAnalysis.Of(Cube.Pattern);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Any_number_of_threads_gives_the_same_bits_without_allocating(bool isSymmetric)
    {
        Symmetry symmetry = isSymmetric ? Symmetry.Certain : Symmetry.None;
        double[] b = Cube.RandomVector(new Random(1));
        double[] expected = null;
        foreach (int threads in new[] { 1, 2, 5 })
        {
            Assert.Equal(threads, new Schedule(Analysis.Tree, new FrontSizes(symmetry), threads).Threads);
            var factorization = new SparseFactorization(Analysis, symmetry, threads: threads);
            double[] x = [.. b];

            // The pool allocates when it starts a thread, so it is the best of a few runs that counts.
            long leastBytes = long.MaxValue;
            for (int run = 0; run < 5 && leastBytes > 0; run++)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                Cube.FactorWith(factorization);
                leastBytes = Math.Min(leastBytes, GC.GetAllocatedBytesForCurrentThread() - before);
            }
            factorization.Solve(x);
            expected ??= x;
            Assert.Equal(0, leastBytes);
            Assert.Equal(expected, x);
            Assert.InRange(Cube.BackwardError(x, b), 0, 1e-11);
        }
    }

    [Fact]
    public void A_small_matrix_uses_one_thread()
    {
        AssemblyTree tree = SymbolicAnalysis.Of(Families.Grid(50, 2).Pattern).Tree;
        Assert.Equal(1, new Schedule(tree, new FrontSizes(Symmetry.None), threads: 8).Threads);
    }

    [Fact]
    public void Only_the_caller_is_asked_and_its_exception_leaves_the_factorization_usable()
    {
        int caller = Environment.CurrentManagedThreadId;
        var factorization = new SparseFactorization(Analysis, Symmetry.Certain, threads: 3)
        {
            Interrupted = () => throw new OperationCanceledException($"{Environment.CurrentManagedThreadId}"),
        };
        Assert.Equal(
            $"{caller}",
            Assert.Throws<OperationCanceledException>(() => Cube.FactorWith(factorization)).Message
        );

        factorization.Interrupted = null;
        Assert.True(Cube.FactorWith(factorization));
        Assert.InRange(factorization.Solve(Cube.RandomVector(new Random(1))), 0, 1e-12);
    }

    [Fact]
    public void A_team_does_each_part_once_and_is_then_collected()
    {
        WeakReference team = RunJobs();
        Assert.True(SpinWait.SpinUntil(IsCollected, TimeSpan.FromMinutes(1)));

        bool IsCollected()
        {
            GC.Collect();
            return !team.IsAlive;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    static WeakReference RunJobs()
    {
        const int Jobs = 2000;
        var team = new ThreadTeam(4);
        var job = new Tally(new int[7]);
        for (int k = 0; k < Jobs; k++)
            team.Run(job, job.Counts.Length);
        Assert.All(job.Counts, count => Assert.Equal(Jobs, count));
        return new WeakReference(team);
    }

    sealed record Tally(int[] Counts) : IParallelJob
    {
        public void Run(int part, int thread) => Counts[part]++;
    }
}
