using System.Text.Json.Serialization;
using QepGen.Problems;
using QepGen.Results;

namespace QepGen;

/// <summary>What a solve found. Passing it back to the solver as <c>into</c>, or to <c>Resolve</c>, overwrites it.</summary>
public class Solution
{
    // These are made when they are first read after a solve.
    double[]? rows;
    double[]? goals;
    double[]? reducedCosts;

    internal Solution(KktSystem system)
    {
        Identity = system.Identity;
        Names = system.Names;
        X = new double[system.Variables];
        Multipliers = system.Rows == 0 ? [] : new double[system.Rows];
        Snapshot = new Snapshot(system);
    }

    /// <summary>How the solve ended. Check it before using <see cref="X"/>.</summary>
    public SolveStatus Status { get; internal set; }

    /// <summary>The answer, or the best point reached.</summary>
    public double[] X { get; }

    /// <summary>One for each row, in order of declaration: ∇y f + Σ λᵢ ∇y gᵢ = 0 off the bounds, with λᵢ ≥ 0 for an inequality.</summary>
    public double[] Multipliers { get; }

    /// <summary>
    /// Each row's value, numbered like the <see cref="Multipliers"/>: a − b for <c>a &lt;= b</c> and <c>a == b</c>, and b − a for
    /// <c>a &gt;= b</c>. It is −∞ for a row that is switched off. Like <see cref="Goals"/> and <see cref="ReducedCosts"/>, it
    /// belongs to the point and the data of the solve, whatever has changed since.
    /// </summary>
    [JsonIgnore]
    public double[] Rows => rows ??= [.. Enumerable.Range(0, Multipliers.Length).Select(Snapshot.Row)];

    /// <summary>The objective, or each player's own value in order of declaration, as the method returns it. Empty if there is neither.</summary>
    [JsonIgnore]
    public double[] Goals => goals ??= Snapshot.Goals.ToArray();

    /// <summary>
    /// ∇y f + Σ λᵢ ∇y gᵢ for each variable: 0 off the bounds, and on a bound its price, which is positive at a lower one and
    /// negative at an upper one.
    /// </summary>
    [JsonIgnore]
    public double[] ReducedCosts => reducedCosts ??= Snapshot.ReducedCosts.ToArray();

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
    public string Message => OwnMessage ?? Messages.Explain(this);

    internal object Identity { get; }

    internal ProblemNames Names { get; set; }

    /// <summary>What <see cref="Message"/> is made from, so that a solve need not build a string.</summary>
    internal Findings Findings;

    /// <summary>The <see cref="Message"/> of a call that was no plain solve.</summary>
    internal string? OwnMessage { get; set; }

    internal Snapshot Snapshot;

    /// <summary>The multiplier of one row.</summary>
    /// <param name="method">The constraint method's name, as <c>nameof</c> gives it.</param>
    /// <param name="keys">
    /// The method's own indices or keys. If it has several comparisons, the number of one follows, from 1; if it fills a span, the
    /// index in that.
    /// </param>
    /// <exception cref="ArgumentException">The model has no such row.</exception>
    public double MultiplierOf(string method, params object[] keys)
    {
        ArgumentNullException.ThrowIfNull(method);
        ArgumentNullException.ThrowIfNull(keys);
        return Multipliers[Names.RowOf(method, keys)];
    }

    /// <summary>A copy of the multipliers of one constraint method.</summary>
    /// <param name="method">The method's name, as <c>nameof</c> gives it.</param>
    /// <exception cref="ArgumentException">The model has no constraint method of that name.</exception>
    public double[] MultipliersOf(string method)
    {
        ArgumentNullException.ThrowIfNull(method);
        if (Names.RowsOf(method) is { } range)
            return Multipliers[range];
        string known =
            Names.Constraints.Count == 0 ? "It has none." : $"It has {string.Join(", ", Names.Constraints)}.";
        throw new ArgumentException(
            $"{Names.Model} has no constraint method named '{method}'. {known}",
            nameof(method)
        );
    }

    /// <summary>
    /// Tables of the goals, the variables and the rows, by name. Those furthest from their KKT conditions come first. A long table
    /// is cut, and keeps the highest prices.
    /// </summary>
    public string Report() => Listing.Full(this);

    /// <summary>A short report: the message, the point and the multipliers.</summary>
    public override string ToString() => Listing.Short(this);

    /// <summary>Becomes a point that has been evaluated. The caller sets the status, the findings and the counts.</summary>
    internal void Take(KktPoint point)
    {
        Snapshot.Take(point);
        point.X.CopyTo(X);
        point.Multipliers.CopyTo(Multipliers);
        Residual = point.Residual;
        Names = point.System.Names;
        OwnMessage = null;
        ForgetReadings();
    }

    /// <summary>Becomes a copy of another solution of the same model.</summary>
    internal void CopyFrom(Solution other)
    {
        other.X.CopyTo(X, 0);
        other.Multipliers.CopyTo(Multipliers, 0);
        Status = other.Status;
        Residual = other.Residual;
        Iterations = other.Iterations;
        NewtonSteps = other.NewtonSteps;
        Names = other.Names;
        Findings = other.Findings;
        OwnMessage = other.OwnMessage;
        Snapshot.CopyFrom(other.Snapshot);
        ForgetReadings();
    }

    /// <summary>Drops what was made for a reader, who may keep it.</summary>
    private protected virtual void ForgetReadings()
    {
        rows = null;
        goals = null;
        reducedCosts = null;
    }
}
