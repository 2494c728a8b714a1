using QepGen.Problems;
using QepGen.Results;

namespace QepGen;

/// <summary>What a solve found. Passing it back to the solver as <c>into</c>, or to <c>Resolve</c>, overwrites it.</summary>
public sealed class Solution
{
    internal Solution(KktSystem system)
    {
        Identity = system.Identity;
        Names = system.Names;
        X = new double[system.Variables];
        Multipliers = system.Rows == 0 ? [] : new double[system.Rows];
    }

    /// <summary>How the solve ended. Check it before using <see cref="X"/>.</summary>
    public SolveStatus Status { get; internal set; }

    /// <summary>The answer, or the best point reached.</summary>
    public double[] X { get; }

    /// <summary>One for each row, in order of declaration: ∇y f + Σ λᵢ ∇y gᵢ = 0 off the bounds, with λᵢ ≥ 0 for an inequality.</summary>
    public double[] Multipliers { get; }

    /// <summary>
    /// The Euclidean norm, in the model's units, of x − clamp(x − r), of min(−c, λ) for inequalities and of c for equalities,
    /// where r = ∇y f + Σ λᵢ ∇y gᵢ and c holds the rows at y = x.
    /// </summary>
    public double Residual { get; internal set; }

    /// <summary>The outer iterations taken.</summary>
    public int Iterations { get; internal set; }

    /// <summary>The steps tried with a freshly factorised matrix.</summary>
    public int NewtonSteps { get; internal set; }

    /// <summary>What happened and what to try, in the model's own names.</summary>
    public string Message => Messages.Explain(this);

    internal object Identity { get; }

    internal ProblemNames Names { get; set; }

    /// <summary>What <see cref="Message"/> is made from, so that a solve need not build a string.</summary>
    internal Findings Findings;

    /// <summary>A copy of the multipliers of one constraint method.</summary>
    /// <param name="method">The method's name, as <c>nameof</c> gives it.</param>
    /// <exception cref="ArgumentException">The model has no constraint method of that name.</exception>
    public double[] MultipliersOf(string method)
    {
        ArgumentNullException.ThrowIfNull(method);
        if (Names.RowsOf(method) is { } rows)
            return Multipliers[rows];
        string known =
            Names.Constraints.Count == 0 ? "It has none." : $"It has {string.Join(", ", Names.Constraints)}.";
        throw new ArgumentException(
            $"{Names.Model} has no constraint method named '{method}'. {known}",
            nameof(method)
        );
    }

    /// <summary>A short report: the message, the point and the multipliers.</summary>
    public override string ToString() => Messages.Report(this);
}
