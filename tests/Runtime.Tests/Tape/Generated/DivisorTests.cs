using QepGen.Generated;

namespace QepGen.Tests.Generated;

public class DivisorTests
{
    [Fact]
    public void It_divides_as_the_operators_do()
    {
        var random = new Random(1);
        int[] extremes = [int.MinValue + 1, -7, -1, 1, 2, 3, 64, 641, 46_341, 1 << 30, int.MaxValue - 1, int.MaxValue];
        foreach (int d in extremes.Concat(Enumerable.Range(0, 300).Select(k => 1 + (random.Next() >> k % 31))))
        {
            // Rounding would show first just below the largest multiple.
            int multiple = int.MaxValue / d * d;
            foreach (int n in extremes.Concat([0, d - 1, d, multiple, multiple - 1, random.Next()]))
                Assert.Equal((n / d, n % d), (new Divisor(d).Quotient(n), new Divisor(d).Remainder(n)));
        }
    }

    [Fact]
    public void Zero_throws_only_when_it_is_used()
    {
        var zero = new Divisor(0);
        Assert.Throws<DivideByZeroException>(() => zero.Quotient(5));
    }
}
