using QepGen.Generated;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Tape;

public partial class SizeLimitTests
{
    [Fact]
    public void Too_many_variables_are_refused_before_anything_is_allocated()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(
            "2000000000 variables",
            Assert.Throws<InsufficientMemoryException>(() => new Crowd(2_000_000_000, 0).CreateSolver()).Message
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void A_family_with_too_many_rows_is_named() =>
        Assert.Contains(
            "Crowd.Apart",
            Assert.Throws<InsufficientMemoryException>(() => new Crowd(2, 2_000_000).CreateSolver()).Message
        );

    [Fact]
    public void A_sum_that_every_player_repeats_is_refused_with_the_remedy_before_it_is_stored()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.Throws<InsufficientMemoryException>(() => new Crowd(400_000, 0).CreateSolver()).Message;
        Assert.Contains("Crowd.Cost", message);
        Assert.Contains("[Aggregate]", message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
    }

    [Fact]
    public void One_instance_that_is_too_long_is_refused_before_it_is_stored()
    {
        var model = new Model(typeof(Crowd), [new("Energy", Role.Objective)], new(DescribeEndlessSum, [], true));
        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<InsufficientMemoryException>(() => model.CreateSolver());
        Assert.Contains("Crowd.Energy", error.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);

        static void DescribeEndlessSum(Pattern pattern)
        {
            pattern.Variables(1, "Size");
            pattern.Kernel();
            pattern.Begin(0);
            while (true)
                pattern.Node();
        }
    }

    [Qep(nameof(Size))]
    sealed partial class Crowd(int size, int pairs)
    {
        int Size => size;
        int Pairs => pairs;

        [Players(nameof(Size))]
        double Cost(Point x, int i)
        {
            double total = 0;
            foreach (double value in x)
                total += value;
            return x[i] * total;
        }

        [Constraint(nameof(Pairs), nameof(Pairs))]
        bool Apart(Point x, int i, int j) => x[i % size] - x[j % size] <= 1;
    }
}
