using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>A segment between two points, along which a comparison changes its outcome.</summary>
/// <param name="runner">Runs the trials.</param>
/// <param name="along">The trial at a share of the way, with slopes along the segment.</param>
/// <param name="comparison">The comparison.</param>
internal sealed class Crossing(TrialRunner runner, Func<double, Trial> along, Expr comparison)
{
    const double Near = 1e-13,
        Far = 1e-10,
        LeastJump = 1e-7;
    const int NewtonSteps = 8;

    /// <summary>Where the sides of the comparison part by more than this in the nearer step, a steep slope would pass for a jump.</summary>
    const double CoarsestStep = 1e-4;

    /// <summary>True if the comparison makes an output or its slope jump, false if nothing jumps, and null if neither could be seen.</summary>
    public bool? Jumps()
    {
        List<int> before = Compare(0).Outcomes;
        (double low, double high, List<int> after, double rate) = Narrow(before);
        if (!(Math.Abs(rate) * Near < CoarsestStep))
            return null;

        // An equality holds only at the crossing itself.
        if (
            comparison.Op == Op.Equal
            && (after = Compare(high + Near).Outcomes).Zip(before, (a, b) => a * b).Contains(-1)
        )
        {
            List<int> equal = [.. before.Zip(after, (a, b) => a == b ? a : 0)];
            return Persists(step => Gaps(Run(high + step), Run(high + step, equal)));
        }

        // The steps are unequal, or the gap of an even function would be 0 at any distance.
        bool? jumps = Persists(step => Gaps(Run(low - step), Run(high + Math.E * step)));
        if (jumps != true)
            return jumps;

        // Another kink may lie at the same place. This one is to blame only if it matters on both sides which way it goes.
        bool matters =
            Persists(step => Gaps(Run(high + step), Run(high + step, before))) != false
            && Persists(step => Gaps(Run(low - step), Run(low - step, after))) != false;
        return matters ? true : null;
    }

    /// <summary>Brackets a change by Newton steps that overshoot a little, and by bisection where those fail.</summary>
    (double Low, double High, List<int> After, double Rate) Narrow(List<int> before)
    {
        (double low, double high, double last) = (0, 1, 1);
        (List<int> after, List<Jet> differences) = Compare(last);
        for (int step = 0; ; step++)
        {
            Jet difference = differences[
                before.TakeWhile((outcome, k) => k < before.Count - 1 && outcome == after[k]).Count()
            ];
            if (high - low <= Near / 16)
                return (low, high, after, difference.Slope.Number);
            double guess = last - difference.Number / difference.Slope.Number + (last == low ? Near : -Near) / 64;
            last = step < NewtonSteps && low < guess && guess < high ? guess : (low + high) / 2;
            (List<int> outcomes, differences) = Compare(last);
            if (outcomes.SequenceEqual(before))
                low = last;
            else
                (high, after) = (last, outcomes);
        }
    }

    /// <summary>A gap that closes as the crossing is neared, however slowly, is no jump.</summary>
    static bool? Persists(Func<double, Measured[]> gapsAt)
    {
        Measured[] near = gapsAt(Near);
        Measured[] far = near.Any(gap => gap.Exceeds(LeastJump)) ? gapsAt(Far) : near;
        if (
            near.Where((gap, k) => gap.Exceeds(LeastJump) && Math.Abs(gap.Number) > 0.9 * Math.Abs(far[k].Number)).Any()
        )
            return true;
        return near.Concat(far).All(gap => gap.IsFinite) ? false : null;
    }

    /// <summary>A side that is not finite lies outside the domain, and its slope means nothing.</summary>
    static Measured[] Gaps(List<Jet> a, List<Jet> b) =>
        [
            .. a.Zip(b, (p, q) => p - q)
                .SelectMany(gap => new[] { gap.Value, gap.Value.IsFinite ? gap.Slope : gap.Value }),
        ];

    /// <summary>An entry for each time that the comparison is made. Control flow depends on data alone, so that is as often at every point.</summary>
    (List<int> Outcomes, List<Jet> Differences) Compare(double share)
    {
        (List<int> outcomes, List<Jet> differences) = ([], []);
        runner.Run(along(share) with { Watch = Note });
        return (outcomes, differences);

        int Note(Expr made, int outcome, Jet difference)
        {
            if (made != comparison)
                return outcome;
            outcomes.Add(outcome);
            differences.Add(difference);
            return outcome;
        }
    }

    List<Jet> Run(double share, List<int>? forced = null)
    {
        int times = 0;
        return runner.Run(
            along(share) with
            {
                Watch = (made, outcome, _) => forced is not null && made == comparison ? forced[times++] : outcome,
            }
        );
    }
}
