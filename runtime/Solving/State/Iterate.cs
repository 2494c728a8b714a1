using System.Runtime.Intrinsics;
using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The point z = (x, λ) at which the solver stands, with Φ(z) = (r, −c). The KKT conditions say of each unknown that Φᵢ = 0,
/// or that Φᵢ presses zᵢ against a bound. An inequality's multiplier has the bound 0, so variables and rows are treated alike.
/// </summary>
/// <remarks>Every vector over the unknowns is padded to whole <see cref="Lanes"/>, with unknowns that are fixed at 0.</remarks>
internal sealed class Iterate
{
    public readonly KktSystem System;
    public readonly Jacobian Jacobian;
    public readonly int Variables,
        Size;
    public readonly double[] Z,
        Phi,
        Lower,
        Upper;

    /// <summary>1 for a variable, and 0 for a row.</summary>
    public readonly double[] IsVariable;

    bool isDifferentiated;

    public Iterate(KktSystem system)
    {
        System = system;
        Jacobian = new Jacobian(system);
        (Variables, Size) = (system.Variables, system.Variables + system.Rows);
        (Z, Phi, Lower, Upper) = (NewVector(), NewVector(), NewVector(), NewVector());
        Array.Fill(IsVariable = NewVector(), 1, 0, Variables);
        for (int row = 0, i = Variables; i < Size; row++, i++)
            (Lower[i], Upper[i]) = (system.IsEquality[row] ? double.NegativeInfinity : 0, double.PositiveInfinity);
    }

    public Span<double> X => Z.AsSpan(0, Variables);

    public Span<double> Multipliers => Z.AsSpan(Variables, Size - Variables);

    /// <summary>The weight of F in r: 1, or 0 in the feasibility problem.</summary>
    public double GoalWeight { get; private set; }

    /// <summary>The Euclidean norm of the residues; infinite where the model is not finite.</summary>
    public double Residual { get; private set; }

    public double[] NewVector() => new double[Lanes.Padded(Size)];

    /// <summary>z − clamp(z − Φ), in a form that does not lose Φ beside a huge z.</summary>
    public double Residue(int i) => Clamp(Phi[i], Z[i] - Upper[i], Z[i] - Lower[i]);

    /// <summary>How far the row with unknown i is from being met.</summary>
    public double Violation(int i) => Lower.At(i) == 0 ? Max(-Phi.At(i), 0) : Math.Abs(Phi.At(i));

    public double Violation()
    {
        double sum = 0;
        for (int i = Variables; i < Size; i++)
            sum += Violation(i) * Violation(i);
        return Math.Sqrt(sum);
    }

    public bool IsFeasible()
    {
        int i = Variables;
        while (i < Size && Violation(i) == 0)
            i++;
        return i == Size;
    }

    /// <summary>Takes over the system's bounds, and puts the point inside them. It evaluates nothing.</summary>
    public void Begin(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers)
    {
        double[] least = System.Lower,
            most = System.Upper,
            z = Z,
            lower = Lower,
            upper = Upper;
        int variables = Variables;
        for (int k = 0; k < variables; k++)
        {
            (double low, double high) = (lower.At(k) = least[k], upper.At(k) = most[k]);
            if (!(high - low >= 0))
                ThrowEmptyBounds(k);
            z.At(k) = Clamp(x.IsEmpty ? 0 : x[k], low, high);
        }
        for (int i = variables; i < Size; i++)
            z.At(i) = multipliers.IsEmpty ? 0 : Max(multipliers[i - variables], lower.At(i));
        Weigh(1);
    }

    public void Weigh(double goalWeight) => (GoalWeight, isDifferentiated) = (goalWeight, false);

    public bool MoveTo(double[] z)
    {
        z.CopyInto(Z);
        return Evaluate();
    }

    /// <summary>Moves to origin + length × step, projected on the bounds.</summary>
    public bool MoveTo(double[] origin, double length, double[] step)
    {
        double[] z = Z,
            lower = Lower,
            upper = Upper;
        for (int i = 0; i < z.Length; i += Lanes.Width)
            z.Store(i, (origin.Load(i) + length * step.Load(i)).Clamp(lower.Load(i), upper.Load(i)));
        return Evaluate();
    }

    /// <summary>Brings Φ up to date with <see cref="Z"/>. False if it is not finite there.</summary>
    public bool Evaluate()
    {
        double[] z = Z;
        Vector256<double> flaws = default;
        for (int i = 0; i < z.Length; i += Lanes.Width)
            flaws |= z.Load(i) - z.Load(i);
        Residual = double.PositiveInfinity;
        return flaws == default && System.Evaluate(X) && Combine();
    }

    /// <summary><see cref="Evaluate"/>, when only the multipliers have changed.</summary>
    public bool Combine()
    {
        isDifferentiated &= System.IsAffine;
        double[] z = Z,
            phi = Phi,
            lower = Lower,
            upper = Upper,
            field = System.Field,
            rows = System.RowValues;
        if (rows.Length > 0)
            System.CombineGradients(Multipliers, phi);
        if (GoalWeight != 0)
        {
            for (int j = 0; j < field.Length; j++)
                phi.At(j) = rows.Length > 0 ? phi.At(j) + field[j] : field[j];
        }
        for (int row = 0; row < rows.Length; row++)
            phi.At(field.Length + row) = -rows[row];

        Vector256<double> squares = default;
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            // An infinite slope is in order only where it presses on a bound; elsewhere this makes the sum NaN.
            Vector256<double> at = z.Load(i),
                value = phi.Load(i),
                residue = value.Clamp(at - upper.Load(i), at - lower.Load(i));
            squares += residue * residue + Vector256.AndNot(value - value, Vector256.Equals(residue, default));
        }
        double sum = squares.Total();
        Residual = sum <= double.MaxValue ? Math.Sqrt(sum) : double.PositiveInfinity;
        return sum <= double.MaxValue;
    }

    /// <summary>Brings the <see cref="Jacobian"/> up to date, unless it is.</summary>
    public void Differentiate()
    {
        if (!isDifferentiated)
            Jacobian.Update(GoalWeight, Multipliers);
        isDifferentiated = true;
    }

    void ThrowEmptyBounds(int k) =>
        throw new ArgumentException(
            FormattableString.Invariant(
                $"The bounds of variable {k} of {System.Names.Model} admit no value: the lower is {System.Lower[k]} and the upper is {System.Upper[k]}."
            )
        );
}
