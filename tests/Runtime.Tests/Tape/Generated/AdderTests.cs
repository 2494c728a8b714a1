using CsCheck;
using QepGen.Generated;

namespace QepGen.Tests.Generated;

public class AdderTests
{
    // Whole numbers add up exactly in any order.
    [Fact]
    public void Any_run_of_requests_gives_the_plain_sums() =>
        Gen.Select(Gen.Int[1, 300], Gen.Int).Sample(CheckRequests, seed: "0000000000a1", iter: 300, threads: 1);

    [Fact]
    public void A_neighbour_that_is_not_finite_does_no_harm()
    {
        double[] values = [.. Enumerable.Range(0, 90).Select(k => k % 3 == 1 ? 2 : double.NaN)];
        Assert.Equal(60, default(Adder).Sum(values, 1, 3, 30));
    }

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(-1, 3)]
    [InlineData(81, 1)]
    [InlineData(43, 3)]
    [InlineData(0, int.MaxValue)]
    public void Nothing_outside_the_array_is_read(int start, int stride) =>
        Assert.True(
            Record.Exception(() => default(Adder).Sum(new double[100], start, stride, 20))
                is IndexOutOfRangeException
                    or ArgumentOutOfRangeException
        );

    // As in a family, neighbouring starts follow each other with one stride.
    static void CheckRequests(int length, int seed)
    {
        var random = new Random(seed);
        double[] values = [.. Enumerable.Range(0, length).Select(_ => (double)random.Next(-1000, 1000))];
        Adder adder = default;
        for (int family = 0; family < 10; family++)
        {
            int stride = random.Next(-2, 14);
            int mostTerms = random.Next(40);
            int firstStart = random.Next(length) / 8;
            for (int start = firstStart; start < Math.Min(length, firstStart + 20); start++)
            {
                IEnumerable<int> wanted = Enumerable.Range(0, mostTerms).Select(k => start + k * stride);
                int[] places = [.. wanted.TakeWhile(place => place >= 0 && place < length)];
                Assert.Equal(places.Sum(place => values[place]), adder.Sum(values, start, stride, places.Length));
            }
        }
    }
}
