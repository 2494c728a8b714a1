using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Derivatives;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The point under examination, with the rows and bounds that are active or violated there.</summary>
internal sealed class DiagnosedPoint
{
    public DiagnosedPoint(ModelSystem system, LocalScales scales, CancellationToken cancellationToken)
    {
        System = system;
        Scales = scales;
        CancellationToken = cancellationToken;
        Variables = [.. Enumerable.Range(0, system.Variables)];
        ViolatedRows = Dense.Indices(system.Rows, row => !scales.IsMet(row));
        ActiveRows = Dense.Indices(system.Rows, scales.IsActive);
        ActiveBounds = Dense.Indices(system.Variables, scales.IsOnBound);

        Multipliers = Dense.Create(system.Rows, row =>
            scales.IsMet(row) && !scales.IsActive(row) ? 0 : scales.Multipliers[row]
        );
        double[] constraintTerms = new double[X.Length];
        system.CombineGradients(Multipliers, constraintTerms);
        ReducedGradient = Dense.Plus(constraintTerms, 1, scales.Field);
    }

    public ModelSystem System { get; }

    public LocalScales Scales { get; }

    public CancellationToken CancellationToken { get; }

    public double[] X => Scales.X;

    public double Tolerance => Scales.Tolerance;

    /// <summary>The solution's, with 0 for those of the wrong sign and for slack rows.</summary>
    public double[] Multipliers { get; }

    /// <summary>F + Gλ.</summary>
    public double[] ReducedGradient { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    public int[] Variables { get; }

    public int[] ActiveRows { get; }

    public int[] ViolatedRows { get; }

    public int[] ActiveBounds { get; }

    public bool IsFeasible => ViolatedRows.Length == 0;

    /// <summary>The paper's Ψ.</summary>
    public double Infeasibility => Enumerable.Range(0, System.Rows).Sum(row => Violation(row) * Violation(row)) / 2;

    public double Violation(int row) => System.Violation(row, Scales.RowValues[row]);

    public double NearerBound(int j) => System.NearerBound(j, X[j]);

    /// <summary>The outward normal of a variable's nearer bound.</summary>
    public int BoundNormal(int j) => NearerBound(j) == System.Lower[j] ? -1 : 1;

    public bool IsFixed(int j) => System.Lower[j] == System.Upper[j];

    /// <summary>Whether the generator has proved that the row is of one of these classes.</summary>
    public bool HasForm(int row, ConstraintForms forms) =>
        (System.Layout.Methods[System.Layout.MethodOf(row)].Forms & forms) != 0;

    public bool IsSharedByPlayers(int row) =>
        System.Layout.Goals > 1 && System.Layout.OwnerOf(System.Layout.MethodOf(row), row) == Layout.Everyone;
}
