using QepGen.Problems;

namespace QepGen.Analysis;

/// <summary>
/// A point z = (x, λ) under study, with Φ(z) = (r, −c). The KKT conditions say of each unknown that Φᵢ = 0, or that Φᵢ presses zᵢ
/// against a bound; an inequality's multiplier has the bound 0.
/// </summary>
internal sealed class KktPoint
{
    public KktPoint(KktSystem system)
    {
        (System, Variables, Size) = (system, system.Variables, system.Variables + system.Rows);
        (Z, Phi, Lower, Upper) = (new double[Size], new double[Size], new double[Size], new double[Size]);
    }

    public KktSystem System { get; }

    public int Variables { get; }

    public int Size { get; }

    public double[] Z { get; }

    public double[] Phi { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public Span<double> X => Z.AsSpan(0, Variables);

    public Span<double> Multipliers => Z.AsSpan(Variables);

    /// <summary>As <see cref="Solution.Residual"/>; infinite where the model is not finite.</summary>
    public double Residual { get; private set; }

    public double Residue(int i) => Math.Min(Math.Max(Phi[i], Z[i] - Upper[i]), Z[i] - Lower[i]);

    /// <summary>Takes over the system's bounds, and puts the point inside them. An empty span stands for 0.</summary>
    public void Begin(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers)
    {
        System.Lower.CopyTo(Lower, 0);
        System.Upper.CopyTo(Upper, 0);
        for (int row = 0; row < System.Rows; row++)
            (Lower[Variables + row], Upper[Variables + row]) = (
                System.IsEquality[row] ? double.NegativeInfinity : 0,
                double.PositiveInfinity
            );
        Array.Clear(Z);
        x.CopyTo(X);
        multipliers.CopyTo(Multipliers);
        for (int i = 0; i < Size; i++)
            Z[i] = Inside(i, Z[i]);
    }

    /// <summary>Moves to origin + length × step, projected on the bounds, and evaluates.</summary>
    public bool MoveTo(ReadOnlySpan<double> origin, double length, ReadOnlySpan<double> step)
    {
        for (int i = 0; i < Size; i++)
            Z[i] = Inside(i, origin[i] + length * step[i]);
        return Evaluate();
    }

    /// <summary>Brings Φ up to date with <see cref="Z"/>. False if it is not finite there.</summary>
    public bool Evaluate()
    {
        bool isFinite = System.Evaluate(X);
        System.CombineGradients(Multipliers, Phi);
        double sum = 0;
        for (int i = 0; i < Size; i++)
        {
            Phi[i] = i < Variables ? Phi[i] + System.Field[i] : -System.RowValues[i - Variables];
            sum += Residue(i) * Residue(i);
        }
        Residual = isFinite && double.IsFinite(sum) ? Math.Sqrt(sum) : double.PositiveInfinity;
        return double.IsFinite(Residual);
    }

    double Inside(int i, double z) => Math.Min(Math.Max(z, Lower[i]), Upper[i]);
}
