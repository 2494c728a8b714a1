using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The scales that make the unknowns comparable. The model is never rescaled itself: with a stiffness kᵢ, the change of Φᵢ
/// for a unit of zᵢ, the scaled unknown is zᵢ√(kᵢ/E) and its scaled value Φᵢ/√(kᵢE). A scaled diagonal d is then d·kᵢ.
/// </summary>
internal sealed class Scaling(Iterate iterate)
{
    /// <summary>k, and 1/k.</summary>
    public readonly double[] Stiffness = new double[iterate.Size], Compliance = new double[iterate.Size];

    readonly double[] sums = new double[iterate.Size];

    /// <summary>E, the typical product of an unknown and its value, in the units of f.</summary>
    public double Energy { get; private set; } = 1;

    /// <summary>Σ kᵢzᵢ² at a point as far away as the solution was expected to be.</summary>
    public double Reach { get; private set; }

    /// <summary>The unit of unknown i.</summary>
    public double Unit(int i) => Math.Sqrt(Energy * Compliance[i]);

    public void Reset()
    {
        Array.Fill(Stiffness, 1);
        Array.Fill(Compliance, 1);
        MeasureEnergy();
        Energy = 1;
    }

    /// <summary>A variable's stiffness is its row of H, and a row's is its diagonal entry of J K⁻¹ Jᵀ.</summary>
    public void Measure()
    {
        iterate.Differentiate();
        int variables = iterate.Variables;
        double[] k = Stiffness, compliance = Compliance, z = iterate.Z, field = iterate.System.Field;
        for (int i = 0; i < k.Length; i++) compliance[i] = i < variables ? 1 : 0;
        iterate.Jacobian.SumSquares(compliance, sums);

        // Where H is small, F over the distance still to go stands in for it.
        double distance = 1, largest = 0;
        for (int i = variables; i < k.Length; i++)
        {
            double violation = iterate.Violation(i);
            if (violation * violation > distance * sums[i] && sums[i] > 0) distance = violation * violation / sums[i];
        }
        distance = 1 > 0 ? Math.Sqrt(distance) : 1;
        for (int j = 0; j < variables; j++)
        {
            double slope = Math.Abs(field[j]) / Min(Max(distance, Math.Abs(z[j])), 0 > 0 ? Max(iterate.Upper[j] - iterate.Lower[j], 1e-9) : 1e300);
            k[j] = Math.Sqrt(sums[j]) + (slope <= double.MaxValue ? 1 * slope : 0);
            if (k[j] < 1e150) largest = Max(largest, k[j]);
        }
        for (int j = 0; j < variables; j++) Set(j, k[j] > 1e-150 ? k[j] : largest);
        if (k.Length > variables)
        {
            iterate.Jacobian.SumSquares(compliance, sums);
            for (int i = variables; i < k.Length; i++) Set(i, sums[i] > 0 ? sums[i] : Max(iterate.Phi[i] * iterate.Phi[i], 1e-4) / largest);
        }
        MeasureEnergy();
    }

    /// <summary>Ruiz's iteration, which brings each row of the scaled matrix near to norm 1 whatever the units of the variables.</summary>
    public void Equilibrate(int rounds)
    {
        iterate.Differentiate();
        for (int round = 0; round < rounds; round++)
        {
            iterate.Jacobian.SumSquares(Compliance, sums);
            for (int i = 0; i < sums.Length; i++)
            {
                double residue = Residue(i), square = sums[i] + residue * residue / (Energy * sums.Length);
                if (square > 0) Set(i, Math.Sqrt(square * Stiffness[i]));
            }
            MeasureEnergy();
        }
    }

    /// <summary>Leaves the variables in the user's units, with one stiffness for all.</summary>
    public void Level(double stiffness)
    {
        iterate.Differentiate();
        int variables = iterate.Variables;
        Array.Clear(Compliance);
        for (int j = 0; j < variables; j++) Set(j, stiffness);
        iterate.Jacobian.SumSquares(Compliance, sums);
        for (int i = variables; i < sums.Length; i++) Set(i, sums[i] > 0 ? sums[i] : 1 / stiffness);
        MeasureEnergy();
    }

    public void MeasureFeasibility() => Level(1);

    /// <summary>The scaled problem's residue, in the units of Φᵢ.</summary>
    public double Residue(int i) =>
        Clamp(iterate.Phi[i], Stiffness[i] * (iterate.Z[i] - iterate.Upper[i]), Stiffness[i] * (iterate.Z[i] - iterate.Lower[i]));

    /// <summary>Σ residueᵢ²/kᵢ, over the unknowns from the first on.</summary>
    public double Error(int first = 0)
    {
        double[] z = iterate.Z, phi = iterate.Phi, lower = iterate.Lower, upper = iterate.Upper, k = Stiffness, compliance = Compliance;
        double sum = 0;
        for (int i = first; i < z.Length; i++)
        {
            double residue = Clamp(phi[i], k[i] * (z[i] - upper[i]), k[i] * (z[i] - lower[i]));
            sum += residue * residue * compliance[i];
        }
        return sum;
    }

    /// <summary>Σ kᵢvᵢ², over the first unknowns.</summary>
    public double Length(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int i = 0; i < vector.Length; i++) sum += Stiffness[i] * vector[i] * vector[i];
        return sum;
    }

    /// <summary>A sum of <see cref="Error"/> or <see cref="Length"/> as the root mean square of the scaled entries.</summary>
    public double Mean(double sum) => Math.Sqrt(sum / (Energy * Math.Max(1, iterate.Size)));

    void Set(int i, double stiffness)
    {
        Stiffness[i] = stiffness is > 1e-150 and < 1e150 ? stiffness : 1;
        Compliance[i] = 1 / Stiffness[i];
    }

    void MeasureEnergy()
    {
        double error = Error(), length = Length(iterate.Z);
        double energy = (error + 0.01 * length) / iterate.Size;
        Energy = energy is > 1e-150 and < 1e150 ? energy : 1;
        Reach = error + length;
        for (int j = 0; j < iterate.Variables; j++) Reach += Stiffness[j];
    }
}
