namespace QepGen.Solving;

/// <summary>Leaves the analysis of a large matrix to its first factorisation, where it obeys the limits of the solve.</summary>
/// <param name="choose">Goes on with the analysis. It returns null if it was interrupted.</param>
internal sealed class DeferredNewtonMatrix(Func<NewtonMatrix?> choose) : NewtonMatrix
{
    Func<NewtonMatrix?>? choose = choose;

    /// <summary>Null until an analysis has finished.</summary>
    public NewtonMatrix? Chosen { get; private set; }

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        IsConvex = false;
        return FinishAnalysis()?.Factor(diagonal, free) == true;
    }

    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        bool mayBeConvex = FinishAnalysis()?.FactorConvex(diagonal, free) == true;
        IsConvex = mayBeConvex && Chosen!.IsConvex;
        return mayBeConvex;
    }

    public override void Solve(Span<double> vector)
    {
        NewtonMatrix matrix = Chosen ?? throw new InvalidOperationException("The matrix has not been factorised.");
        matrix.Tolerance = Tolerance;
        matrix.Solve(vector);
    }

    NewtonMatrix? FinishAnalysis()
    {
        Chosen ??= choose!();

        // What the analysis holds is no longer needed.
        if (Chosen is not null)
            choose = null;
        return Chosen;
    }
}
