using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Finds where a comparison changes its outcome along a segment, and whether a value or a slope jumps there.</summary>
/// <param name="interpreter">Runs the calls.</param>
/// <param name="along">The call at the fraction t of the segment, with slopes along it.</param>
/// <param name="comparison">The comparison.</param>
internal sealed class JumpProbe(IrInterpreter interpreter, Func<double, SampleCall> along, Expr comparison)
{
    /// <summary>The two distances from the crossing at which a gap is measured.</summary>
    const double Near = 1e-13;
    const double Far = 1e-10;

    /// <summary>A gap below this share of its terms may be rounding.</summary>
    const double LeastJump = 1e-7;

    /// <summary>A jump keeps this share of its gap from the far distance to the near one.</summary>
    const double Persistence = 0.9;

    /// <summary>Where the sides of the comparison part by more than this in the nearer step, a steep slope would pass for a jump.</summary>
    const double CoarsestStep = 1e-4;

    const double BracketWidth = Near / 16;
    const double Overshoot = Near / 64;
    const int NewtonSteps = 8;

    /// <summary>True if the comparison makes an output or its slope jump, false if nothing jumps, and null if neither could be seen.</summary>
    public bool? Jumps()
    {
        List<int> before = Compare(0).Outcomes;
        (double low, double high, List<int> after, double rate) = Narrow(before);
        if (!(Math.Abs(rate) * Near < CoarsestStep))
            return null;

        if (comparison.Op == Op.Equal)
        {
            // An equality holds only at the crossing itself, so it is forced where the difference changes its sign.
            after = Compare(high + Near).Outcomes;
            bool changesSign = after.Zip(before, (a, b) => a * b).Contains(-1);
            List<int> equal = [.. before.Zip(after, (a, b) => a == b ? a : 0)];
            if (changesSign)
                return Persists(step => GapsWhenForced(high + step, equal));
        }

        // The steps are unequal, or the gap of an even function would be 0 at any distance.
        bool? jumps = Persists(step => Gaps(Run(low - step), Run(high + Math.E * step)));
        if (jumps != true)
            return jumps;

        // Another kink may lie at the same place. This one is to blame only if it matters on both sides which way it goes.
        bool matters =
            Persists(step => GapsWhenForced(high + step, before)) != false
            && Persists(step => GapsWhenForced(low - step, after)) != false;
        return matters ? true : null;
    }

    /// <summary>Brackets a change by Newton steps that overshoot a little, and by bisection where those fail.</summary>
    Bracket Narrow(List<int> before)
    {
        double low = 0;
        double high = 1;
        double t = high;
        Trace trace = Compare(t);
        List<int> after = trace.Outcomes;
        for (int step = 0; ; step++)
        {
            Dual difference = trace.Differences[FirstChange(before, after)];
            if (high - low <= BracketWidth)
                return new(low, high, after, difference.Slope.Number);

            double newton = t - difference.Number / difference.Slope.Number + (t == low ? Overshoot : -Overshoot);
            bool takesNewton = step < NewtonSteps && low < newton && newton < high;
            t = takesNewton ? newton : (low + high) / 2;
            trace = Compare(t);
            if (trace.Outcomes.SequenceEqual(before))
            {
                low = t;
                continue;
            }
            high = t;
            after = trace.Outcomes;
        }
    }

    static int FirstChange(List<int> before, List<int> after)
    {
        int k = 0;
        while (k < before.Count - 1 && before[k] == after[k])
            k++;
        return k;
    }

    /// <summary>A gap that closes as the crossing is neared, however slowly, is no jump.</summary>
    static bool? Persists(Func<double, List<Rounded>> gapsAt)
    {
        List<Rounded> near = gapsAt(Near);
        List<Rounded> far = near.Exists(gap => gap.Exceeds(LeastJump)) ? gapsAt(Far) : near;
        for (int k = 0; k < near.Count; k++)
        {
            if (near[k].Exceeds(LeastJump) && Math.Abs(near[k].Number) > Persistence * Math.Abs(far[k].Number))
                return true;
        }
        return near.Concat(far).All(gap => gap.IsFinite) ? false : null;
    }

    /// <summary>The differences in each output's value and slope.</summary>
    static List<Rounded> Gaps(List<Dual> a, List<Dual> b)
    {
        List<Rounded> gaps = [];
        for (int k = 0; k < Math.Min(a.Count, b.Count); k++)
        {
            // A side that is not finite lies outside the domain, and its slope means nothing.
            Dual gap = a[k] - b[k];
            gaps.Add(gap.Value);
            gaps.Add(gap.Value.IsFinite ? gap.Slope : gap.Value);
        }
        return gaps;
    }

    /// <summary>What changes at t if the comparison is given these outcomes.</summary>
    List<Rounded> GapsWhenForced(double t, List<int> outcomes)
    {
        int times = 0;
        return Gaps(Run(t), interpreter.Run(along(t) with { OnComparison = Force }));

        int Force(Expr made, int outcome, Dual difference) => made == comparison ? outcomes[times++] : outcome;
    }

    List<Dual> Run(double t) => interpreter.Run(along(t));

    Trace Compare(double t)
    {
        var trace = new Trace([], []);
        interpreter.Run(along(t) with { OnComparison = Record });
        return trace;

        int Record(Expr made, int outcome, Dual difference)
        {
            if (made != comparison)
                return outcome;
            trace.Outcomes.Add(outcome);
            trace.Differences.Add(difference);
            return outcome;
        }
    }

    /// <summary>An entry for each time that the comparison is made. Control flow depends on data alone, so that is as often at every point.</summary>
    sealed record Trace(List<int> Outcomes, List<Dual> Differences);

    /// <summary>An interval around a change, the outcomes at its upper end, and how fast the compared sides part there.</summary>
    sealed record Bracket(double Low, double High, List<int> After, double Rate);
}
