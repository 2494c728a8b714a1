using QepGen.Analysis.Decoupling;
using QepGen.Derivatives;
using QepGen.Solving;

namespace QepGen;

public sealed partial class Solver
{
    DecoupledEngine? decoupled;

    void SolveDecoupled(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        var system = (ModelSystem)System;
        if (decoupled?.Layout != system.Layout)
            decoupled = new(system, Options);
        decoupled.Solve(start, multipliers, into, aim, cancellationToken);
    }
}
