using QepGen.LinearAlgebra;
using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The point z = (x, λ) at which the solver stands, with Φ(z) = (r, −c). The KKT conditions say of each unknown that Φᵢ = 0,
/// or that Φᵢ presses zᵢ against a bound. An inequality's multiplier has the bound 0, so variables and rows are treated alike.
/// </summary>
internal sealed class Iterate
{
    public readonly KktSystem System;
    public readonly Jacobian Jacobian;
    public readonly int Variables, Size;
    public readonly double[] Z, Phi, Lower, Upper;

    bool isDifferentiated;

    public Iterate(KktSystem system)
    {
        System = system;
        Jacobian = new Jacobian(system);
        (Variables, Size) = (system.Variables, system.Variables + system.Rows);
        (Z, Phi, Lower, Upper) = (new double[Size], new double[Size], new double[Size], new double[Size]);
    }

    public Span<double> X => Z.AsSpan(0, Variables);

    public Span<double> Multipliers => Z.AsSpan(Variables);

    /// <summary>The weight of F in r: 1, or 0 in the feasibility problem.</summary>
    public double GoalWeight { get; private set; }

    /// <summary>The Euclidean norm of the residues; infinite where the model is not finite.</summary>
    public double Residual { get; private set; }

    /// <summary>z − clamp(z − Φ), in a form that does not lose Φ beside a huge z.</summary>
    public double Residue(int i) => Clamp(Phi[i], Z[i] - Upper[i], Z[i] - Lower[i]);

    /// <summary>How far the row with unknown i is from being met.</summary>
    public double Violation(int i) => Lower[i] == 0 ? Max(-Phi[i], 0) : Math.Abs(Phi[i]);

    public double Violation()
    {
        double sum = 0;
        for (int i = Variables; i < Size; i++) sum += Violation(i) * Violation(i);
        return Math.Sqrt(sum);
    }

    public bool IsFeasible()
    {
        int i = Variables;
        while (i < Size && Violation(i) == 0) i++;
        return i == Size;
    }

    /// <summary>Takes over the system's bounds, and puts the point inside them. It evaluates nothing.</summary>
    public void Begin(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers)
    {
        double[] lower = System.Lower, upper = System.Upper;
        for (int k = 0; k < Variables; k++)
        {
            if (!(upper[k] - lower[k] >= 0)) ThrowEmptyBounds(k);
            Z[k] = Clamp(x.IsEmpty ? 0 : x[k], Lower[k] = lower[k], Upper[k] = upper[k]);
        }
        bool[] isEquality = System.IsEquality;
        for (int row = 0, i = Variables; i < Size; row++, i++)
        {
            (Lower[i], Upper[i]) = (isEquality[row] ? double.NegativeInfinity : 0, double.PositiveInfinity);
            Z[i] = multipliers.IsEmpty ? 0 : Max(multipliers[row], Lower[i]);
        }
        Weigh(1);
    }

    public void Weigh(double goalWeight) => (GoalWeight, isDifferentiated) = (goalWeight, false);

    public bool MoveTo(ReadOnlySpan<double> z)
    {
        z.CopyTo(Z);
        return Evaluate();
    }

    /// <summary>Moves to origin + length × step, projected on the bounds.</summary>
    public bool MoveTo(ReadOnlySpan<double> origin, double length, ReadOnlySpan<double> step)
    {
        double[] z = Z, lower = Lower, upper = Upper;
        for (int i = 0; i < z.Length; i++) z[i] = Clamp(origin[i] + length * step[i], lower[i], upper[i]);
        return Evaluate();
    }

    /// <summary>Brings Φ up to date with <see cref="Z"/>. False if it is not finite there.</summary>
    public bool Evaluate()
    {
        Residual = double.PositiveInfinity;
        return AreFinite(Z) && System.Evaluate(X) && Combine();
    }

    /// <summary><see cref="Evaluate"/>, when only the multipliers have changed.</summary>
    public bool Combine()
    {
        isDifferentiated &= System.IsAffine;
        double[] z = Z, phi = Phi, lower = Lower, upper = Upper, field = System.Field, rows = System.RowValues;
        int variables = Variables;
        bool hasRows = z.Length > variables, hasGoal = GoalWeight != 0;
        if (hasRows) System.CombineGradients(Multipliers, phi.AsSpan(0, variables));
        double sum = 0;
        for (int i = 0; i < z.Length; i++)
        {
            double value = phi[i] = i >= variables ? -rows[i - variables] : (hasGoal ? field[i] : 0) + (hasRows ? phi[i] : 0);
            double residue = Clamp(value, z[i] - upper[i], z[i] - lower[i]);

            // An infinite slope is in order only where it presses on a bound; elsewhere this makes the sum NaN.
            if (residue != 0) sum += residue * residue + (value - value);
        }
        Residual = sum <= double.MaxValue ? Math.Sqrt(sum) : double.PositiveInfinity;
        return sum <= double.MaxValue;
    }

    /// <summary>Brings the <see cref="Jacobian"/> up to date, unless it is.</summary>
    public void Differentiate()
    {
        if (!isDifferentiated) Jacobian.Update(GoalWeight, Multipliers);
        isDifferentiated = true;
    }

    void ThrowEmptyBounds(int k) => throw new ArgumentException(FormattableString.Invariant(
        $"The bounds of variable {k} of {System.Names.Model} admit no value: the lower is {System.Lower[k]} and the upper is {System.Upper[k]}."));
}
