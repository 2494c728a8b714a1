using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

/// <summary>A model without a potential and too large for pivoting, on which full Newton steps overshoot.</summary>
public sealed partial class ExchangeEconomyTests
{
    [Theory]
    [InlineData(0.35, 1)]
    [InlineData(0.35, 1e6)]
    [InlineData(25, 1)]
    [InlineData(25, 1e6)]
    public void Markets_clear_in_any_unit_of_quantity(double elasticity, double unit)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var economy = new Economy(seed, elasticity, unit);
            Solution solution = economy.Solve(economy.Start());
            Expect.Solved(solution);

            // The first price is fixed, and a good at the least price may be left over.
            for (int good = 1; good < Economy.Goods; good++)
            {
                double leastShare = solution.X[good] == Economy.LeastPrice ? 0 : 1 - 1e-6;
                Assert.InRange(economy.Demand(solution.X, good) / economy.Supply(good), leastShare, 1 + 1e-6);
            }
        }
    }

    /// <summary>The variables are the prices, the first of them fixed, and then the incomes of consumers with CES tastes.</summary>
    [Qep(Goods + Consumers)]
    sealed partial class Economy
    {
        public const int Goods = 64;
        public const double LeastPrice = 1e-5;
        const int Consumers = 6;

        readonly double elasticity;
        readonly double[,] tastes = new double[Consumers, Goods];
        readonly double[,] endowments = new double[Consumers, Goods];

        public Economy(int seed, double elasticity, double unit)
        {
            this.elasticity = elasticity;
            var random = new Random(seed);
            for (int consumer = 0; consumer < Consumers; consumer++)
            {
                for (int good = 0; good < Goods; good++)
                {
                    tastes[consumer, good] = Math.Pow(10, -6 * random.NextDouble());
                    endowments[consumer, good] = unit * Math.Pow(10, -4 * random.NextDouble());
                }
            }
        }

        public double[] Start()
        {
            double[] prices = [.. Enumerable.Repeat(1.0, Goods)];
            return [.. prices, .. Enumerable.Range(0, Consumers).Select(consumer => Wealth(prices, consumer))];
        }

        public double Supply(int good) => Enumerable.Range(0, Consumers).Sum(consumer => endowments[consumer, good]);

        public double Demand(Point x, int good)
        {
            double demand = 0;
            for (int consumer = 0; consumer < Consumers; consumer++)
                demand +=
                    tastes[consumer, good] * Math.Pow(x[good], -elasticity) * x[Goods + consumer] / Index(x, consumer);
            return demand;
        }

        [Aggregate(Consumers)]
        double Index(Point x, int consumer)
        {
            double sum = 0;
            for (int good = 0; good < Goods; good++)
                sum += tastes[consumer, good] * Math.Pow(x[good], 1 - elasticity);
            return sum;
        }

        double Wealth(Point x, int consumer)
        {
            double wealth = 0;
            for (int good = 0; good < Goods; good++)
                wealth += endowments[consumer, good] * x[good];
            return wealth;
        }

        [Operator]
        double Excess(Point x, int i) => i < Goods ? Supply(i) - Demand(x, i) : x[i] - Wealth(x, i - Goods);

        [Bounds]
        void Limits(Span<double> lower, Span<double> upper)
        {
            lower.Clear();
            lower[..Goods].Fill(LeastPrice);
            lower[0] = 1;
            upper[0] = 1;
        }
    }
}
