using QepGen.Problems;

namespace QepGen.Analysis;

/// <summary>
/// F and c at a point, and how much each entry changes around it, so that "small" means the same whatever factor the user has
/// put on a cost or a row. Entries are numbered as the matrix's rows: F, then c.
/// </summary>
internal sealed class LocalScales
{
    const double WideStep = 0.1,
        NearStep = 1e-6;

    // The relative error of a sum of a million terms, with a margin.
    const double Rounding = 1e-12;

    // At a multiple root, as of x³, the changes are tiny without any tiny factor: they are large again a unit away.
    readonly double[] unitChanges;

    /// <summary>Leaves the system evaluated at x.</summary>
    public LocalScales(KktSystem system, double[] x)
    {
        IsFinite = system.Evaluate(x);
        Values = [.. system.Field, .. system.RowValues];
        Changes = Probe(system, x, WideStep, entry => Math.Max(1, Math.Abs(entry)));
        Terms = Probe(system, x, NearStep, Math.Abs);
        unitChanges = Probe(system, x, 1, _ => 1);
        system.Evaluate(x);
    }

    /// <summary>Whether the user's functions are finite at the point.</summary>
    public bool IsFinite { get; }

    public double[] Values { get; }

    /// <summary>The change for a move of about max(1, |x|).</summary>
    public double[] Changes { get; }

    /// <summary>The size of the terms that make up each value: Σ |slope × x|, roughly.</summary>
    public double[] Terms { get; }

    /// <summary>Below this an entry counts as 0. It is relative to the entry's changes where those are under 1.</summary>
    public double Negligible(int entry, double tolerance) =>
        tolerance * Math.Min(1, Math.Max(Changes[entry], unitChanges[entry])) + Rounding * Terms[entry];

    /// <summary>The same for a row, which may be constant.</summary>
    public double NegligibleViolation(int entry, double tolerance) =>
        Changes[entry] == 0 ? tolerance : Negligible(entry, tolerance);

    // Moves all variables up, all down, and twice at random, since a sum may cancel any one direction.
    double[] Probe(KktSystem system, double[] x, double step, Func<double, double> unit)
    {
        double[] changes = new double[Values.Length],
            moved = new double[x.Length];
        var random = new Random(0);
        for (int probe = 0; probe < 4; probe++)
        {
            for (int i = 0; i < x.Length; i++)
            {
                double share = (0.75 + random.NextDouble() / 4) * ((probe < 2 ? probe : random.Next(2)) == 0 ? 1 : -1);
                moved[i] = Math.Max(
                    Math.Min(x[i], system.Lower[i]),
                    Math.Min(x[i] + share * step * unit(x[i]), Math.Max(x[i], system.Upper[i]))
                );
            }
            system.Evaluate(moved);
            for (int k = 0; k < changes.Length; k++)
            {
                double change =
                    Math.Abs((k < x.Length ? system.Field[k] : system.RowValues[k - x.Length]) - Values[k]) / step;
                if (double.IsFinite(change))
                    changes[k] = Math.Max(changes[k], change);
            }
        }
        return changes;
    }
}
