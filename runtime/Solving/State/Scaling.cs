using System.Runtime.Intrinsics;
using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>The ways to choose the variables' stiffnesses. None suits every model, so restarts take turns.</summary>
internal enum ScalingStyle
{
    /// <summary>Each variable's own row of H.</summary>
    Rows,

    /// <summary>Ruiz's iteration, which brings each row of the scaled matrix near to norm 1 whatever the units of the variables.</summary>
    Equilibrated,

    /// <summary>One stiffness for all, which leaves the variables in the user's units.</summary>
    Level,
}

/// <summary>
/// The scales that make the unknowns comparable. The model is never rescaled itself: with a stiffness kᵢ, the change of Φᵢ
/// for a unit of zᵢ, the scaled unknown is zᵢ√(kᵢ/E) and its scaled value Φᵢ/√(kᵢE). A scaled diagonal d is then d·kᵢ.
/// </summary>
internal sealed class Scaling(Iterate iterate)
{
    const int EquilibrationRounds = 10;

    /// <summary>k, and 1/k.</summary>
    public readonly double[] Stiffness = iterate.NewVector(),
        Compliance = iterate.NewVector();

    readonly double[] sums = iterate.NewVector();
    ScalingStyle style;

    /// <summary>E, the typical product of an unknown and its value, in the units of f.</summary>
    public double Energy { get; private set; } = 1;

    /// <summary>Σ kᵢzᵢ² at a point as far away as the solution was expected to be.</summary>
    public double Reach { get; private set; }

    /// <summary>The unit of unknown i.</summary>
    public double Unit(int i) => Math.Sqrt(Energy * Compliance[i]);

    /// <summary>Leaves the problem as the user wrote it.</summary>
    public void Reset()
    {
        Array.Fill(Stiffness, 1);
        Array.Fill(Compliance, 1);
        MeasureEnergy();
        Energy = 1;
    }

    /// <summary>Takes every scale from the iterate, and returns its <see cref="Error"/>.</summary>
    public double Begin(ScalingStyle chosen)
    {
        style = chosen;
        Update();
        return MeasureEnergy();
    }

    /// <summary>
    /// Scales for the feasibility problem, at multipliers of 0: each row by its gradient, and each variable by the curvature of Ψ.
    /// With one stiffness for all, a variable with a huge unit would seem to be at rest.
    /// </summary>
    public void BeginWithoutGoal(double[] scratch)
    {
        iterate.Differentiate();
        Level(1);
        for (int i = 0; i < iterate.Size; i++)
            scratch[i] = i < iterate.Variables ? 0 : Compliance[i];
        iterate.Jacobian.SumSquares(scratch, sums);
        for (int i = iterate.Variables; i < iterate.Size; i++)
            iterate.Z[i] = Math.CopySign(iterate.Violation(i), -iterate.Phi[i]) * Compliance[i];
        iterate.Combine();
        iterate.Differentiate();
        iterate.Jacobian.SumSquares(iterate.IsVariable, scratch);
        for (int j = 0; j < iterate.Variables; j++)
            Set(j, sums[j] + Math.Sqrt(scratch[j]));
        iterate.Multipliers.Clear();
        iterate.Combine();
        MeasureEnergy();
    }

    /// <summary>Takes the stiffnesses afresh from the iterate.</summary>
    public void Update()
    {
        iterate.Differentiate();
        double largest = MeasureVariables();
        if (style == ScalingStyle.Level)
            Level(largest);
        else if (iterate.Size > iterate.Variables)
            MeasureRows(largest);
        for (int round = 0; style == ScalingStyle.Equilibrated && round < EquilibrationRounds; round++)
            Equilibrate();
    }

    public void Restore(double[] stiffness)
    {
        for (int i = 0; i < iterate.Size; i++)
            Set(i, stiffness[i]);
    }

    /// <summary>The scaled problem's residue, in the units of Φᵢ.</summary>
    public double Residue(int i) =>
        Clamp(
            iterate.Phi[i],
            Stiffness[i] * (iterate.Z[i] - iterate.Upper[i]),
            Stiffness[i] * (iterate.Z[i] - iterate.Lower[i])
        );

    /// <summary>Σ residueᵢ²/kᵢ, over the unknowns from the first on.</summary>
    public double Error(int first = 0)
    {
        double[] z = iterate.Z,
            phi = iterate.Phi,
            lower = iterate.Lower,
            upper = iterate.Upper,
            k = Stiffness,
            compliance = Compliance;
        Vector256<double> sum = default,
            counted = Lanes.From(first % Lanes.Width);
        for (int i = first & -Lanes.Width; i < z.Length; i += Lanes.Width, counted = Vector256<double>.AllBitsSet)
        {
            Vector256<double> at = z.Load(i),
                residue = phi.Load(i).Clamp(k.Load(i) * (at - upper.Load(i)), k.Load(i) * (at - lower.Load(i)));
            sum += (residue * residue * compliance.Load(i)) & counted;
        }
        return sum.Total();
    }

    /// <summary>Σ kᵢzᵢ².</summary>
    public double Length()
    {
        double[] z = iterate.Z,
            k = Stiffness;
        Vector256<double> sum = default;
        for (int i = 0; i < z.Length; i += Lanes.Width)
            sum += k.Load(i) * z.Load(i) * z.Load(i);
        return sum.Total();
    }

    /// <summary>Σ kᵢvᵢ², over the first unknowns.</summary>
    public double Length(ReadOnlySpan<double> vector) => WeightedSquares(vector, Stiffness);

    /// <summary>Σ vᵢ²/kᵢ, over the first unknowns.</summary>
    public double Strain(ReadOnlySpan<double> values) => WeightedSquares(values, Compliance);

    /// <summary>One of those sums as the root mean square of the scaled entries.</summary>
    public double Mean(double sum) => Math.Sqrt(sum / (Energy * Math.Max(1, iterate.Size)));

    // Where H is small, F over the distance still to go stands in for it. Returns the largest stiffness.
    double MeasureVariables()
    {
        (int variables, int size) = (iterate.Variables, iterate.Size);
        double[] k = Stiffness,
            z = iterate.Z,
            field = iterate.System.Field,
            squares = sums;
        iterate.Jacobian.SumSquares(iterate.IsVariable, squares);
        double distance = 1,
            largest = 0;
        for (int i = variables; i < size; i++)
        {
            double violation = iterate.Violation(i);
            if (violation * violation > distance * squares.At(i) && squares.At(i) > 0)
                distance = violation * violation / squares.At(i);
        }
        distance = Math.Sqrt(distance);
        bool lacksAny = false;
        for (int j = 0; j < field.Length; j++)
        {
            double slope = Math.Abs(field[j]) / Max(distance, Math.Abs(z.At(j)));
            double stiffness = k.At(j) = Math.Sqrt(squares.At(j)) + (slope <= double.MaxValue ? slope : 0);
            Compliance.At(j) = 1 / stiffness;
            if (stiffness is > 1e-150 and < 1e150)
                largest = Max(largest, stiffness);
            else
                lacksAny = true;
        }
        largest = largest > 0 ? largest : 1;
        for (int j = 0; lacksAny && j < variables; j++)
            Set(j, k[j] > 1e-150 ? k[j] : largest);
        return largest;
    }

    // A row's stiffness is its diagonal entry of J K⁻¹ Jᵀ. The rows' own compliances do not enter, since M has 0 there.
    void MeasureRows(double largest)
    {
        iterate.Jacobian.SumSquares(Compliance, sums, first: iterate.Variables);
        for (int i = iterate.Variables; i < iterate.Size; i++)
            Set(i, sums[i] > 0 ? sums[i] : Max(iterate.Phi[i] * iterate.Phi[i], 1e-4) / largest);
    }

    void Level(double stiffness)
    {
        for (int i = 0; i < iterate.Size; i++)
            Set(i, stiffness);
        MeasureRows(stiffness);
    }

    // The residue counts as one more column, which gives a scale to a row of zeros.
    void Equilibrate()
    {
        double error = Error() + 0.01 * Length() + 1e-300;
        iterate.Jacobian.SumSquares(Compliance, sums);
        for (int i = 0; i < iterate.Size; i++)
        {
            double residue = Residue(i),
                square = sums[i] + residue * residue / error;
            if (square > 0)
                Set(i, Math.Sqrt(square * Stiffness[i]));
        }
    }

    double MeasureEnergy()
    {
        double error = Error(),
            length = Length(),
            energy = (error + 0.01 * length) / iterate.Size,
            reach = error + length;
        for (int j = 0; j < iterate.Variables; j++)
            reach += Stiffness.At(j);
        (Energy, Reach) = (energy is > 1e-150 and < 1e150 ? energy : 1, reach);
        return error;
    }

    void Set(int i, double stiffness) =>
        Compliance.At(i) = 1 / (Stiffness.At(i) = stiffness is > 1e-150 and < 1e150 ? stiffness : 1);
}
