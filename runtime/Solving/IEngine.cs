namespace QepGen.Solving;

/// <summary>A way to solve one system, for one pattern of its matrix.</summary>
internal interface IEngine
{
    /// <summary>Solves from arguments that have been checked. If the user's code throws, the solution is left as it was.</summary>
    void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    );
}
