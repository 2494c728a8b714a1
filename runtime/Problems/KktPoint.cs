using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Problems;

/// <summary>
/// A point z = (x, λ) with Φ(z) = (r, −c), where r = F + Gλ is the reduced gradient. The KKT conditions say of each
/// unknown that Φᵢ = 0, or that Φᵢ presses zᵢ against a bound. An inequality's multiplier has the bound 0, so variables
/// and rows are treated alike.
/// </summary>
/// <remarks>Every vector is padded to whole <see cref="Lanes"/>, with unknowns that are fixed at 0.</remarks>
internal sealed class KktPoint
{
    public readonly KktSystem System;
    public readonly KktDomain Domain;
    public readonly int Variables;

    /// <summary>The variables and the rows together.</summary>
    public readonly int Size;

    /// <summary>The weight of F in r: 1, or 0 in the feasibility problem.</summary>
    public readonly double GoalWeight;

    public readonly double[] Z;
    public readonly double[] Phi;
    public readonly double[] Lower;
    public readonly double[] Upper;

    public KktPoint(KktSystem system)
        : this(system, new KktDomain(system), goalWeight: 1) { }

    KktPoint(KktSystem system, KktDomain domain, double goalWeight)
    {
        System = system;
        Domain = domain;
        GoalWeight = goalWeight;
        Variables = system.Variables;
        Size = system.Variables + system.Rows;
        Lower = domain.Lower;
        Upper = domain.Upper;
        Z = NewVector();
        Phi = NewVector();
    }

    public Span<double> X => Z.AsSpan(0, Variables);

    public Span<double> Multipliers => Z.AsSpan(Variables, Size - Variables);

    /// <summary>The Euclidean norm of the residual; infinite where the model is not finite.</summary>
    public double Residual { get; private set; }

    /// <summary>The value to minimise, where the system is a minimisation; 0 in the feasibility problem.</summary>
    public double Objective { get; private set; }

    /// <summary>The number that the <see cref="Domain"/> gave to the evaluation behind Φ.</summary>
    public long Evaluation { get; private set; }

    /// <summary>Another point of the same problem, or with a goal weight of 0 of its feasibility problem.</summary>
    public KktPoint NewPoint(double goalWeight = 1) => new(System, Domain, goalWeight);

    public double[] NewVector() => new double[Lanes.Padded(Size)];

    /// <summary>z − clamp(z − Φ), in a form that does not lose Φ beside a huge z.</summary>
    public double ResidualOf(int i) => Clamp(Phi[i], Z[i] - Upper[i], Z[i] - Lower[i]);

    /// <summary>Whether zᵢ is exactly on a bound that Φᵢ does not pull it from, so that Φᵢ need not be 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHeld(int i) =>
        (Z.At(i) == Lower.At(i) && Phi.At(i) >= 0) || (Z.At(i) == Upper.At(i) && Phi.At(i) <= 0);

    /// <summary><see cref="IsHeld"/> for the unknowns of one vector, as a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> AreHeld(int first)
    {
        Vector256<double> z = Z.Load(first);
        Vector256<double> phi = Phi.Load(first);
        return (Vector256.Equals(z, Lower.Load(first)) & Vector256.GreaterThanOrEqual(phi, default))
            | (Vector256.Equals(z, Upper.Load(first)) & Vector256.LessThanOrEqual(phi, default));
    }

    /// <summary>The distance of zᵢ from its nearer bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DistanceToBound(int i) => Min(Z.At(i) - Lower.At(i), Upper.At(i) - Z.At(i));

    /// <summary>How far the row with unknown i is from being met.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(int i) => Lower.At(i) == 0 ? Max(-Phi.At(i), 0) : Math.Abs(Phi.At(i));

    /// <summary>The Euclidean norm of the rows' violation.</summary>
    public double Violation()
    {
        double sum = 0;
        for (int i = Variables; i < Size; i++)
            sum += Violation(i) * Violation(i);
        return Math.Sqrt(sum);
    }

    /// <summary>Takes over the system's bounds, and puts the point inside them. An empty span stands for 0.</summary>
    /// <exception cref="ArgumentException">The bounds of a variable admit no value.</exception>
    public void Begin(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers)
    {
        Domain.Refresh();
        Place(x, multipliers);
    }

    /// <summary>Puts the point inside the bounds, without evaluating it. An empty span stands for 0.</summary>
    public void Place(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers)
    {
        for (int j = 0; j < Variables; j++)
            Z.At(j) = Clamp(x.IsEmpty ? 0 : x[j], Lower.At(j), Upper.At(j));
        for (int i = Variables; i < Size; i++)
            Z.At(i) = multipliers.IsEmpty ? 0 : Max(multipliers[i - Variables], Lower.At(i));
    }

    /// <summary>Becomes a copy of a point of the same problem, without evaluating anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(KktPoint other)
    {
        other.Z.CopyInto(Z);
        other.Phi.CopyInto(Phi);
        Residual = other.Residual;
        Objective = other.Objective;
        Evaluation = other.Evaluation;
    }

    /// <summary>Moves to a padded vector within the bounds, and evaluates.</summary>
    public bool MoveTo(double[] z)
    {
        z.CopyInto(Z);
        return Evaluate();
    }

    /// <summary>
    /// Moves to origin + length × step, projected on the bounds, and evaluates. Both vectors are padded. A move that
    /// reaches a bound up to rounding ends exactly on it.
    /// </summary>
    public bool MoveTo(double[] origin, double length, double[] step)
    {
        const double AlmostAll = 1 - 1e-15;
        double[] z = Z;
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> from = origin.Load(i);
            Vector256<double> move = length * step.Load(i);
            Vector256<double> lower = Lower.Load(i);
            Vector256<double> upper = Upper.Load(i);
            Vector256<double> reachesLower = Vector256.LessThanOrEqual(move, AlmostAll * (lower - from));
            Vector256<double> reachesUpper = Vector256.GreaterThanOrEqual(move, AlmostAll * (upper - from));
            Vector256<double> to = Vector256.ConditionalSelect(reachesUpper, upper, from + move);
            z.Store(i, Vector256.ConditionalSelect(reachesLower, lower, to));
        }

        return Evaluate();
    }

    /// <summary>Brings Φ up to date with <see cref="Z"/>. False if it is not finite there.</summary>
    public bool Evaluate()
    {
        Residual = double.PositiveInfinity;
        Evaluation = Domain.CountEvaluation();
        if (!IsFinite(Z))
            return false;

        InsideSlopes? inside = Domain.InsideSlopes;
        bool mayBeTied = inside is not null && inside.LookInside(X, Multipliers, GoalWeight);
        if (!System.Evaluate(X))
            return false;

        Objective = GoalWeight * System.Objective;
        StoreReducedGradient(System, Multipliers, GoalWeight, Phi);
        double[] rows = System.RowValues;
        for (int row = 0; row < rows.Length; row++)
            Phi.At(Variables + row) = -rows[row];
        if (mayBeTied)
            inside!.Correct(X, Multipliers, GoalWeight, Phi);

        return MeasureResidual();
    }

    /// <summary><see cref="Evaluate"/>, when only the multipliers have changed.</summary>
    public bool EvaluateMultipliers()
    {
        if (Domain.InsideSlopes is not null || Evaluation != Domain.Evaluations)
            return Evaluate();

        Evaluation = Domain.CountEvaluation();
        StoreReducedGradient(System, Multipliers, GoalWeight, Phi);
        return MeasureResidual();
    }

    /// <summary>Has the system stand at this point again, if another point of the domain was evaluated since.</summary>
    public void MakeCurrent()
    {
        if (Evaluation != Domain.Evaluations)
            Evaluate();
    }

    /// <summary>Writes r = wF + Gλ at the point that the system evaluated last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreReducedGradient(
        KktSystem system,
        ReadOnlySpan<double> multipliers,
        double goalWeight,
        double[] r
    )
    {
        double[] field = system.Field;
        bool hasRows = !multipliers.IsEmpty;
        if (hasRows)
            system.CombineGradients(multipliers, r);

        // F may be infinite, so a weight of 0 is not a factor.
        for (int j = 0; j < field.Length; j++)
            r.At(j) = (hasRows ? r.At(j) : 0) + (goalWeight == 0 ? 0 : field[j]);
    }

    static bool IsFinite(double[] padded)
    {
        Vector256<double> flaws = default;
        for (int i = 0; i < padded.Length; i += Lanes.Width)
            flaws |= padded.Load(i) - padded.Load(i);
        return flaws == default;
    }

    bool MeasureResidual()
    {
        double[] z = Z;
        Vector256<double> squares = default;
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> at = z.Load(i);
            Vector256<double> value = Phi.Load(i);
            Vector256<double> residual = value.Clamp(at - Upper.Load(i), at - Lower.Load(i));

            // An infinite slope is in order only where it presses on a bound. Elsewhere this makes the sum NaN.
            Vector256<double> flaw = Vector256.AndNot(value - value, Vector256.Equals(residual, default));
            squares += residual * residual + flaw;
        }

        double sum = squares.Total();
        bool isFinite = sum <= double.MaxValue;
        Residual = isFinite ? Math.Sqrt(sum) : double.PositiveInfinity;
        return isFinite;
    }
}
