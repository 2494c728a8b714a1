using QepGen.Generator.Symbolic;

namespace QepGen.Generator.Tutoring;

/// <summary>A segment between two points, along which a comparison changes its outcome.</summary>
/// <param name="runner">Runs the trials.</param>
/// <param name="along">The trial at a share of the way, with slopes along the segment.</param>
/// <param name="comparison">The comparison.</param>
internal sealed class Crossing(TrialRunner runner, Func<double, Trial> along, Expr comparison)
{
    const double Near = 1e-12, Far = 1e-9, LeastJump = 1e-7;

    /// <summary>Whether the comparison makes an output or its slope jump; null if that could not be seen.</summary>
    public bool? Jumps()
    {
        (double low, double high, List<int> before) = (0, 1, Outcomes(0));
        while (high - low > Near / 16)
        {
            double middle = (low + high) / 2;
            if (Outcomes(middle).SequenceEqual(before)) low = middle;
            else high = middle;
        }
        List<int> after = Outcomes(high + Near);

        // An equality holds only at the crossing itself.
        if (comparison.Op == Op.Equal && before.Zip(after, (a, b) => a * b).Contains(-1))
        {
            List<int> equal = [.. before.Zip(after, (a, b) => a == b ? a : 0)];
            return Persists(step => Gaps(Run(high + step), Run(high + step, equal)));
        }

        // Another kink may lie at the same place. This one is to blame only if it matters on both sides which way it goes.
        bool? jumps = Persists(step => Gaps(Run(low - step), Run(high + step)));
        return jumps != true ? jumps
            : Persists(step => Gaps(Run(high + step), Run(high + step, before))) != false && Persists(step => Gaps(Run(low - step), Run(low - step, after))) != false;
    }

    /// <summary>A gap that closes as the crossing is neared, however slowly, is no jump.</summary>
    static bool? Persists(Func<double, Measured[]> gapsAt)
    {
        Measured[] near = gapsAt(Near), far = gapsAt(Far);
        if (near.Where((gap, k) => gap.Exceeds(LeastJump) && Math.Abs(gap.Number) > 0.9 * Math.Abs(far[k].Number)).Any()) return true;
        return near.All(gap => gap.IsFinite) ? false : null;
    }

    /// <summary>A side that is not finite lies outside the domain, and its slope means nothing.</summary>
    static Measured[] Gaps(List<Jet> a, List<Jet> b) =>
        [.. a.Zip(b, (p, q) => p.Value + -q.Value is var gap && gap.IsFinite ? [gap, p.Slope + -q.Slope] : new[] { gap, gap }).SelectMany(gaps => gaps)];

    /// <summary>One for each time that the comparison is made. Control flow depends on data alone, so that is as often at every point.</summary>
    List<int> Outcomes(double share)
    {
        List<int> outcomes = [];
        runner.Run(along(share) with { Watch = Note });
        return outcomes;

        int Note(Expr made, int outcome)
        {
            if (made == comparison) outcomes.Add(outcome);
            return outcome;
        }
    }

    List<Jet> Run(double share, List<int>? forced = null)
    {
        int times = 0;
        return runner.Run(along(share) with { Watch = (made, outcome) => forced is not null && made == comparison ? forced[times++] : outcome });
    }
}
