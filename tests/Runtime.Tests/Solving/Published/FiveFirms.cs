using static System.Math;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Published;

/// <summary>
/// The oligopoly of F. H. Murphy, H. D. Sherali and A. L. Soyster, Mathematical Programming 24 (1982), which is published
/// as a complementarity problem, as a game and as a quasi-variational inequality.
/// </summary>
static class FiveFirms
{
    const double DemandElasticity = 1.1;

    public static double Loss(Point x, int firm)
    {
        double power = 1 + 1 / SupplyElasticity(firm);
        return (UnitCost(firm) - Price(x)) * x[firm] + 5 / power * Pow(x[firm] / 5, power);
    }

    public static double MarginalLoss(Point x, int firm)
    {
        double marginalCost = UnitCost(firm) + Pow(x[firm] / 5, 1 / SupplyElasticity(firm));
        double share = x[firm] / Sums.Total(x);
        return marginalCost - Price(x) * (1 - share / DemandElasticity);
    }

    static double Price(Point x) => Pow(5000 / Sums.Total(x), 1 / DemandElasticity);

    static double UnitCost(int firm) => 10 - 2 * firm;

    static double SupplyElasticity(int firm) => (12 - firm) / 10.0;
}
