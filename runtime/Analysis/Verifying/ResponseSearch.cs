namespace QepGen.Analysis.Verifying;

/// <summary>Seeks each chooser's best response: from x, from beside x, and from points scattered over a box around x.</summary>
internal sealed class ResponseSearch
{
    // How far beyond the default radius a response is followed. A bound further away than that is as good as none.
    const double Further = 1e5;

    // Values are cheap beside solves, so most starts are the best of several draws.
    const int Draws = 8;

    const double Nudge = 1e-3;

    readonly Standpoint at;
    readonly ResponseProblem problem;
    readonly Random random;
    readonly CancellationToken cancellationToken;
    readonly int starts;
    readonly double limit;
    readonly double[] center, start, draw, multipliers;
    int size;

    public ResponseSearch(Standpoint at, VerifyOptions options, double radius, CancellationToken cancellationToken)
    {
        (this.at, this.cancellationToken, problem, random) = (at, cancellationToken, new(at), new(options.Seed));
        (Radius, limit, starts) = (radius, options.Radius ?? Further * radius, options.Starts ?? (at.X.Length <= 200 ? 16 : 4));
        (center, start, draw, multipliers) = (new double[at.X.Length], new double[at.X.Length], new double[at.X.Length], new double[at.Multipliers.Length]);
        Best = new(at, problem);
    }

    public double Radius { get; }

    public BestResponse Best { get; }

    public ReadOnlySpan<int> Variables => problem.Variables;

    /// <summary>Whether x, or the end of some solve, is a KKT point of the chooser's problem.</summary>
    public bool HasConverged { get; private set; }

    /// <summary>Whether only the radius holds the best response back.</summary>
    public bool IsCutShort { get; private set; }

    Span<double> Center => center.AsSpan(0, size);

    Span<double> Start => start.AsSpan(0, size);

    Span<double> Multipliers => multipliers.AsSpan(0, problem.Rows.Length);

    public void Run(int chooser)
    {
        cancellationToken.ThrowIfCancellationRequested();
        problem.Choose(chooser);
        size = Variables.Length;
        for (int k = 0; k < size; k++) center[k] = Math.Clamp(at.X[Variables[k]], at.System.Lower[Variables[k]], at.System.Upper[Variables[k]]);
        for (int k = 0; k < problem.Rows.Length; k++) multipliers[k] = at.Multipliers[problem.Rows[k]];
        SetBox(Radius);
        Best.Reset();
        Best.Consider(Center);
        (HasConverged, IsCutShort) = (size == 0 || at.IsStationary(Variables, problem.Rows), false);
        if (size == 0) return;

        bool isLinear = problem.IsLinear;
        if (!HasConverged)
        {
            WalkDownhill();
            if (isLinear && problem.Rows.IsEmpty) HasConverged = true;
            else Descend(Center, Multipliers);
        }
        if (!(isLinear && HasConverged)) Scatter();
        IsCutShort = Best.Counts && TouchesBox(Best.Point);
        if (limit > Radius && (IsCutShort || double.IsNaN(Best.Gain))) GoFurther();
    }

    void SetBox(double radius)
    {
        for (int k = 0; k < size; k++)
        {
            (double lower, double upper) = (at.System.Lower[Variables[k]], at.System.Upper[Variables[k]]);
            problem.Lower[k] = center[k] - lower <= Further * Radius ? lower : center[k] - radius;
            problem.Upper[k] = upper - center[k] <= Further * Radius ? upper : center[k] + radius;
        }
    }

    bool TouchesBox(ReadOnlySpan<double> y)
    {
        for (int k = 0; k < size; k++)
        {
            double margin = 1e-6 * (problem.Upper[k] - problem.Lower[k]);
            if (y[k] <= problem.Lower[k] + margin && problem.Lower[k] != at.System.Lower[Variables[k]]) return true;
            if (y[k] >= problem.Upper[k] - margin && problem.Upper[k] != at.System.Upper[Variables[k]]) return true;
        }
        return false;
    }

    // Towards the corner against the slope, by values alone: it needs no smoothness, and is the answer for a linear cost on a box.
    void WalkDownhill()
    {
        for (double share = 1; share > 1e-9; share /= 4)
        {
            for (int k = 0; k < size; k++)
            {
                double slope = at.Field(Variables[k]), corner = slope > 0 ? problem.Lower[k] : slope < 0 ? problem.Upper[k] : center[k];
                start[k] = Inside(k, share * corner + (1 - share) * center[k]);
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
        for (int k = 0; k < size; k++) start[k] = Near(k, Nudge);
        Descend(Start, Multipliers);
        for (int count = 0; count < starts; count++)
        {
            if (count % 2 == 0) DrawStart(count / 2 % 4);
            else Mirror();
            Descend(Start, default);
        }
    }

    void DrawStart(int kind)
    {
        double least = double.NaN;
        for (int count = 0; count < Draws; count++)
        {
            int single = random.Next(size);
            for (int k = 0; k < size; k++) draw[k] = kind == 1 ? Near(k, 3) : kind != 2 || k == single ? Anywhere(k) : center[k];
            double cost = Best.Consider(draw.AsSpan(0, size));
            if (!double.IsNaN(least) && !(cost < least && kind != 3)) continue;
            least = cost;
            draw.AsSpan(0, size).CopyTo(start);
        }
    }

    // Through x, in proportion to the room on each side.
    void Mirror()
    {
        for (int k = 0; k < size; k++)
        {
            double move = start[k] - center[k], below = center[k] - problem.Lower[k], above = problem.Upper[k] - center[k];
            if (move != 0) start[k] = below == 0 || above == 0 ? Anywhere(k) : Inside(k, center[k] - move * (move > 0 ? below / above : above / below));
        }
        Best.Consider(Start);
    }

    // A response that comes to rest in a far larger box is the true one. Otherwise the gain has no limit, and the radius stands.
    void GoFurther()
    {
        SetBox(limit);
        Solution end = problem.Solve(IsCutShort ? Best.Point : Center, default, cancellationToken);
        if (end.Status != SolveStatus.Solved || TouchesBox(end.X)) return;
        Best.Consider(end.X, end.Multipliers);
        (HasConverged, IsCutShort) = (true, false);
    }

    double Anywhere(int k) => Between(problem.Lower[k], problem.Upper[k]);

    double Near(int k, double share)
    {
        double reach = share * Math.Max(1, Math.Abs(center[k]));
        return Between(Inside(k, center[k] - reach), Inside(k, center[k] + reach));
    }

    double Between(double low, double high) => Math.Min(high, low + random.NextDouble() * (high - low));

    double Inside(int k, double y) => Math.Clamp(y, problem.Lower[k], problem.Upper[k]);
}
