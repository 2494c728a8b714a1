using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Problems;

namespace QepGen.Analysis.Verifying;

/// <summary>
/// Draws starts for a player most of whose variables are states, which equalities determine, as in a trajectory. Scattering those
/// gives starts that are far from feasible and all alike. So only the free choices are scattered, and the states follow.
/// </summary>
internal sealed class RollOut
{
    // A smaller problem is solved quickly from anywhere.
    const int FewestStates = 10;

    const int MostSteps = 6;

    // A kind of choice moves by a share of its range that is spread over this many powers of ten.
    const double Decades = 2;

    readonly KktSystem system;
    readonly RowProjection projection;

    // The free choices, in groups that have the same bounds and so are likely to be one control at different times.
    readonly int[][] kinds;

    RollOut(KktSystem system, RowProjection projection, int[][] kinds)
    {
        this.system = system;
        this.projection = projection;
        this.kinds = kinds;
    }

    /// <summary>Null unless the equalities determine at least half of the variables, and not all.</summary>
    /// <param name="system">The player's problem.</param>
    /// <param name="center">The player's part of x.</param>
    /// <param name="modelBounds">For each variable, the bounds that the model gives it.</param>
    /// <param name="cancellationToken">Throws.</param>
    public static RollOut? For(
        KktSystem system,
        ReadOnlySpan<double> center,
        Func<int, (double Lower, double Upper)> modelBounds,
        CancellationToken cancellationToken
    )
    {
        int needed = Math.Max(FewestStates, system.Variables / 2);
        int[] equalities = Dense.Indices(system.Rows, row => system.IsEquality[row]);
        if (equalities.Length < needed || !system.Evaluate(center))
            return null;

        system.Differentiate(0, new double[system.Rows]);
        LinearMap jacobian = system.Block(system.UnknownsOf(equalities), [.. Enumerable.Range(0, system.Variables)]);
        bool[] isState = MatchStates(jacobian, j => modelBounds(j).Upper - modelBounds(j).Lower);
        int[] states = Dense.Indices(isState.Length, j => isState[j]);
        if (states.Length < needed || states.Length == isState.Length)
            return null;

        int[][] kinds =
        [
            .. Dense.Indices(isState.Length, j => !isState[j]).GroupBy(modelBounds).Select(kind => kind.ToArray()),
        ];
        return new RollOut(system, new RowProjection(system, equalities, states, cancellationToken), kinds);
    }

    /// <summary>Each kind of choice gets an offset of its own size, which turns at a random time: a detour, or a change of pace.</summary>
    public double[] Draw(SearchBox box, Random random)
    {
        double[] y = box.Center.ToArray();
        foreach (int[] kind in kinds)
        {
            double range = kind.Max(k =>
                Math.Min(system.Upper[k] - system.Lower[k], Math.Max(box.Radius, 2 * box.Unit(k)))
            );
            double offset = Math.CopySign(
                range / 2 * Math.Pow(10, -Decades * random.NextDouble()),
                random.NextSigned()
            );
            int turn = 1 + random.Next(kind.Length);
            for (int time = 0; time < Math.Min(2 * turn, kind.Length); time++)
                y[kind[time]] = box.Inside(kind[time], y[kind[time]] + (time < turn ? offset : -offset));
        }
        return projection.Project(y, Dense.Ones(y.Length), double.MaxValue, MostSteps);
    }

    /// <summary>Each equality in turn determines the freest variable that it reads and that is left: the widest, and then the last.</summary>
    static bool[] MatchStates(LinearMap jacobian, Func<int, double> width)
    {
        bool[] isState = new bool[jacobian.Inputs];
        for (int equation = jacobian.Lifts; equation < jacobian.Equations; equation++)
        {
            int[] sources = jacobian.Sources[jacobian.Starts[equation]..jacobian.Starts[equation + 1]];
            int[] left = Array.FindAll(sources, j => j < jacobian.Inputs && !isState[j] && width(j) > 0);
            if (left.Length > 0)
                isState[left.MaxBy(j => (width(j), j))] = true;
        }
        return isState;
    }
}
