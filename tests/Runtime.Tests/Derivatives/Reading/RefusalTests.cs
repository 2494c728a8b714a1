using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Derivatives.Reading;

public partial class RefusalTests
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
    public void A_sum_that_every_player_repeats_is_refused_early_with_the_mend()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.Throws<InsufficientMemoryException>(() => new Crowd(400_000, 0).CreateSolver()).Message;
        Assert.Contains("Crowd.Cost", message);
        Assert.Contains("[Aggregate]", message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 30);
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
