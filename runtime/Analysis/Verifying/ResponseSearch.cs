namespace QepGen.Analysis.Verifying;

/// <summary>Seeks each chooser's best response: from x, from beside x, and from points scattered over a box around x.</summary>
internal sealed class ResponseSearch
{
    // Values are cheap beside solves, so most starts are the best of several draws.
    const int Draws = 8;

    const double Nudge = 1e-3;

    readonly Standpoint at;
    readonly ResponseProblem problem;
    readonly SearchBox box;
    readonly Random random;
    readonly CancellationToken cancellationToken;
    readonly int starts;
    readonly double limit;
    readonly double[] start,
        draw,
        multipliers;
    int size;

    public ResponseSearch(Standpoint at, VerifyOptions options, double radius, CancellationToken cancellationToken)
    {
        (this.at, this.cancellationToken, problem, random) = (at, cancellationToken, new(at), new(options.Seed));
        (limit, starts) = (
            options.Radius ?? SearchBox.Further * radius,
            options.Starts ?? (at.X.Length <= 200 ? 16 : 4)
        );
        (start, draw, multipliers) = (
            new double[at.X.Length],
            new double[at.X.Length],
            new double[at.Multipliers.Length]
        );
        (Best, box) = (new(at, problem), new(at, problem, radius, random));
    }

    enum Spread
    {
        Anywhere,
        Nearby,
        OneVariable,

        /// <summary>Anywhere, whatever the cost.</summary>
        Blind,
    }

    public BestResponse Best { get; }

    public ReadOnlySpan<int> Variables => problem.Variables;

    /// <summary>Whether x, or the end of some solve, is a KKT point of the chooser's problem.</summary>
    public bool HasConverged { get; private set; }

    /// <summary>Whether only the radius holds the best response back.</summary>
    public bool IsCutShort { get; private set; }

    Span<double> Start => start.AsSpan(0, size);

    Span<double> Multipliers => multipliers.AsSpan(0, problem.Rows.Length);

    public void Run(int chooser)
    {
        cancellationToken.ThrowIfCancellationRequested();
        problem.Choose(chooser);
        size = Variables.Length;
        for (int k = 0; k < problem.Rows.Length; k++)
            multipliers[k] = at.Multipliers[problem.Rows[k]];
        box.Reset();
        Best.Reset();
        Best.Consider(box.Center);
        (HasConverged, IsCutShort) = (size == 0 || at.IsStationary(Variables, problem.Rows), false);
        if (size == 0)
            return;

        bool isLinear = problem.IsLinear;
        if (!HasConverged)
        {
            WalkDownhill();
            if (isLinear && problem.Rows.IsEmpty)
                HasConverged = true;
            else
                Descend(box.Center, Multipliers);
        }
        if (!(isLinear && HasConverged))
            Scatter();
        Scan();
        IsCutShort = Best.Counts && box.Touches(Best.Point);
        if (limit > box.Radius && (IsCutShort || double.IsNaN(Best.Gain)))
            GoFurther();
    }

    // Towards the corner against the slope, by values alone: it needs no smoothness, and is the answer for a linear cost on a box.
    void WalkDownhill()
    {
        for (double share = 1; share > 1e-9; share /= 4)
        {
            for (int k = 0; k < size; k++)
            {
                double slope = at.Field(Variables[k]),
                    corner = slope > 0 ? problem.Lower[k]
                    : slope < 0 ? problem.Upper[k]
                    : box.Center[k];
                start[k] = box.Inside(k, share * corner + (1 - share) * box.Center[k]);
            }
            Best.Consider(Start);
        }
    }

    void Descend(ReadOnlySpan<double> from, ReadOnlySpan<double> firstMultipliers)
    {
        Solution end = problem.Solve(from, firstMultipliers, cancellationToken);
        HasConverged |= end.Status == SolveStatus.Solved;
        Best.Consider(end.X, end.Multipliers);
    }

    void Scatter()
    {
        // A small step off a saddle or a maximum; then pairs of starts on opposite sides of x.
        for (int k = 0; k < size; k++)
            start[k] = box.Near(k, Nudge);
        Descend(Start, Multipliers);
        for (int count = 0; count < starts; count++)
        {
            if (count % 2 == 0)
                DrawStart((Spread)(count / 2 % 4));
            else
                box.Mirror(Start);
            Best.Consider(Start);
            Descend(Start, default);
        }
    }

    void DrawStart(Spread spread)
    {
        double least = double.NaN;
        for (int count = 0; count < Draws; count++)
        {
            int single = random.Next(size);
            for (int k = 0; k < size; k++)
                draw[k] =
                    spread == Spread.Nearby ? box.Near(k, 3)
                    : spread != Spread.OneVariable || k == single ? box.Anywhere(k)
                    : box.Center[k];
            double cost = Best.Consider(draw.AsSpan(0, size));
            if (!double.IsNaN(least) && !(cost < least && spread != Spread.Blind))
                continue;
            least = cost;
            draw.AsSpan(0, size).CopyTo(start);
        }
    }

    // Evenly spaced values along one variable at a time find jumps, and wells that are too narrow to draw a solve.
    void Scan()
    {
        long values = 4L * starts * Math.Min(starts, 16);
        int lines = (int)Math.Min(size, values / 16);
        double before = Best.Gain;
        box.Center.CopyTo(Start);
        for (int line = 0; line < lines; line++)
        {
            int k = lines == size ? line : random.Next(size);
            for (long count = values / lines, step = 0; step < count; step++)
            {
                start[k] = box.Along(k, (step + 0.5) / count);
                Best.Consider(Start, mustCount: true);
            }
            start[k] = box.Center[k];
        }
        if (!Best.Gain.Equals(before))
            Descend(Best.Point, default);
    }

    // A response that comes to rest in a far larger box is the true one. Otherwise the gain has no limit, and the radius stands.
    void GoFurther()
    {
        box.Widen(limit);
        Solution end = problem.Solve(IsCutShort ? Best.Point : box.Center, default, cancellationToken);
        if (end.Status != SolveStatus.Solved || box.Touches(end.X))
            return;
        Best.Consider(end.X, end.Multipliers);
        (HasConverged, IsCutShort) = (true, false);
    }
}
