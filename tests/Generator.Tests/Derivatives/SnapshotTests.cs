namespace QepGen.Generator.Tests.Derivatives;

/// <summary>The generated code of a few telling models. Read a changed snapshot before accepting it.</summary>
public class SnapshotTests
{
    static SnapshotTests() => VerifySourceGenerators.Initialize();

    [Fact]
    public Task Game() =>
        Check(
            """
            [Qep(2, Lower = 0, Upper = 10)]
            partial class Duopoly
            {
                static double Price(double total) => 20 / Math.Sqrt(total);
                [Player(0, Maximize = true)] double First(Point q) => q[0] * (Price(q[0] + q[1]) - 2);
                [Player(1, Maximize = true)] double Second(Point q) => q[1] * (Price(q[0] + q[1]) - 3);
                [Constraint] bool Pipeline(Point q) => q[0] + q[1] <= 15;
            }
            """
        );

    [Fact]
    public Task Market() =>
        Check(
            """
            [Qep(nameof(Firms), Lower = 0)]
            partial class Market(Dictionary<int, double> costs)
            {
                int Firms => costs.Count;

                [Aggregate]
                double Total(Point q)
                {
                    double sum = 0;
                    foreach (double output in q) sum += output;
                    return sum;
                }

                [Players(nameof(Firms))] double Loss(Point q, int i) => q[i] * (costs[i] - Math.Exp(-Total(q)));
            }
            """
        );

    [Fact]
    public Task Table() =>
        Check(
            """
            [Qep(nameof(Size), Lower = 0)]
            partial class Network(double[] capacities, int origins)
            {
                int Links => capacities.Length;
                int Size => origins * Links;

                [Aggregate(nameof(Links))]
                double Volume(Point flow, int link)
                {
                    double volume = 0;
                    for (int k = link; k < flow.Length; k += Links) volume += flow[k];
                    return volume;
                }

                [Operator] double Delay(Point flow, int k) => Math.Exp(Volume(flow, k % Links) / capacities[k % Links]) + flow[k];
            }
            """
        );

    [Fact]
    public Task Branch() =>
        Check(
            """
            [Qep(1)]
            partial class Kinked
            {
                [Parameter] public double Target { get; set; } = 2;
                [Bifunction] double F(Point x, Point y) => (x[0] > 1 ? Math.Log(x[0]) : x[0] - 1) * (y[0] - x[0]);
                [Constraint(Kept = true)] bool Reach(Point x, Point y) => y[0] * y[0] >= Target * x[0];
            }
            """
        );

    static Task Check(string source) => Verify(Build.Of(source).Driver).UseDirectory("Snapshots");
}
