namespace QepGen.Benchmarks.Models.Large;

/// <summary>
/// Minimises ⟨prices, x⟩ + ½ Σ s(x)² − Σ budget · log u(x) over a polyhedron, for affine forms s and u. The peers are given
/// the same data, so each of the <see cref="ConvexFamilies"/> is stated once.
/// </summary>
[Qep(nameof(Size))]
internal sealed partial class ConvexProgram : IMinimization
{
    readonly List<double> prices = [];
    readonly List<double> lower = [];
    readonly List<double> upper = [];
    readonly List<double> start = [];

    public List<Form> Squares { get; } = [];

    public List<Form> Utilities { get; } = [];

    /// <summary>The weight of each utility's logarithm.</summary>
    public List<double> Budgets { get; } = [];

    /// <summary>Each must be 0.</summary>
    public List<Form> Equalities { get; } = [];

    /// <summary>Each must be at most 0.</summary>
    public List<Form> Inequalities { get; } = [];

    public double[] Start => [.. start];

    public object Description =>
        new
        {
            Kind = "convex",
            Start,
            Box,
            prices,
            Squares,
            Utilities,
            Budgets,
            Equalities,
            Inequalities,
        };

    Box Box => new([.. lower], [.. upper]);

    int Size => prices.Count;

    int EqualityCount => Equalities.Count;

    int InequalityCount => Inequalities.Count;

    /// <summary>Returns the new variable's index. It starts at the point of its range that is nearest to the guess.</summary>
    public int AddVariable(double least, double most, double price = 0, double guess = 0)
    {
        lower.Add(least);
        upper.Add(most);
        prices.Add(price);
        start.Add(Math.Clamp(guess, least, most));
        return Size - 1;
    }

    [Objective]
    public double Cost(Point x)
    {
        double cost = 0;
        for (int k = 0; k < Size; k++)
            cost += prices[k] * x[k];
        foreach (Form square in Squares)
            cost += 0.5 * Math.Pow(square.At(x), 2);
        for (int i = 0; i < Utilities.Count; i++)
            cost -= Budgets[i] * Math.Log(Utilities[i].At(x));
        return cost;
    }

    [Constraint(nameof(EqualityCount), Equality = true)]
    double Equality(Point x, int i) => Equalities[i].At(x);

    [Constraint(nameof(InequalityCount))]
    double Inequality(Point x, int i) => Inequalities[i].At(x);

    [Bounds]
    void Limits(Span<double> least, Span<double> most)
    {
        lower.CopyTo(least);
        upper.CopyTo(most);
    }

    public double Infeasibility(Point x)
    {
        double violation = Box.Infeasibility(x);
        foreach (Form row in Equalities)
            violation = Math.Max(violation, Math.Abs(row.At(x)));
        foreach (Form row in Inequalities)
            violation = Math.Max(violation, row.At(x));
        return violation;
    }

    public double Error(Point x, Point multipliers)
    {
        double[] gradient = [.. prices];
        foreach (Form square in Squares)
            square.AddGradient(square.At(x), gradient);
        for (int i = 0; i < Utilities.Count; i++)
            Utilities[i].AddGradient(-Budgets[i] / Utilities[i].At(x), gradient);
        for (int i = 0; i < EqualityCount; i++)
            Equalities[i].AddGradient(multipliers[i], gradient);

        double error = Infeasibility(x);
        for (int i = 0; i < InequalityCount; i++)
        {
            double multiplier = multipliers[EqualityCount + i];
            Inequalities[i].AddGradient(multiplier, gradient);
            error = Math.Max(error, Kkt.Gap(multiplier, -Inequalities[i].At(x)));
        }
        return Math.Max(error, Box.Stationarity(x, gradient));
    }
}
