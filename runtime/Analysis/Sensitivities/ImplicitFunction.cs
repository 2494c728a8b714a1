using QepGen.Numerics;
using QepGen.Problems;
using QepGen.Solving;

namespace QepGen.Analysis.Sensitivities;

/// <summary>The solution as a function of a parameter, M dz/dp = −∂Φ/∂p on the active set, with a test of each assumption behind that.</summary>
internal sealed class ImplicitFunction
{
    const int MostSteps = 8;

    // A derivative that changes by more than Agreement when the point changes by Jitter is not worth returning.
    const double Jitter = 1e-10,
        Agreement = 1e-5;

    // As shares of the point: how far along the derivative a jump is looked for, and the least that is not put down to rounding.
    const double Ahead = 1e-3,
        SmallestJump = 1e-7;

    readonly Jacobian jacobian;
    readonly KktPoint point;
    readonly ParameterSlopes slopes;

    public ImplicitFunction(Engine engine, KktPoint point, ParameterSlopes slopes)
    {
        (jacobian, this.point, this.slopes, Active) = (engine.Jacobian, point, slopes, new(point));
        Matrix = new(engine, Active.Free);
    }

    public ActiveSet Active { get; }

    public ActiveMatrix Matrix { get; }

    /// <summary>The first variable that the matrix leaves undetermined, or else the first such multiplier; −1 if it is regular.</summary>
    public int Loose => Matrix.NullVector is { } vector ? Array.FindIndex(vector, entry => entry != 0) : -1;

    public bool IsPointLoose => (uint)Loose < point.Variables;

    /// <summary>Takes the point and its active set beyond the solver's tolerance, and factorises there. Returns the fault, if there is one.</summary>
    public string? Settle()
    {
        string? fault = Refine();
        for (int round = 0; fault is null && round < MostSteps && Active.Update(); round++)
            fault = Refine();
        return fault;
    }

    /// <summary>The first of the weak unknowns whose room or pressure does not stay 0, or −1.</summary>
    public int FindSwitching(int[] weak, double[] derivative, double[] right)
    {
        if (weak.Length == 0)
            return -1;
        double[] product = new double[derivative.Length];
        jacobian.Multiply(derivative, product);
        double noise = 1e-12 * Size(derivative);
        return weak.FirstOrDefault(
            i =>
                !(
                    (Active.Free[i] ? Active.Measure(i, derivative[i]) : Active.MeasureValue(i, product[i] - right[i]))
                    <= noise
                ),
            -1
        );
    }

    /// <summary>Where the model is smooth, the derivatives on two opposite sides of the point average to the one at it.</summary>
    public bool MeetsBranch(double[] derivative)
    {
        double[] center = [.. point.Z],
            step =
            [.. center.Select((z, i) => Active.Free[i] ? (Jitter * Math.Abs(z) + 1e-14) * Vectors.Scatter(0, i) : 0)];
        return Bends(Misfit(1), Misfit(-1), Misfit(0), derivative);

        double[] Misfit(double length)
        {
            point.MoveTo(center, length, step);
            jacobian.Update(1, point.Multipliers);
            double[] product = new double[point.Size];
            jacobian.Multiply(derivative, product);
            return Difference(slopes.RightSide(point.Z), product);
        }
    }

    /// <summary>The same for the parameter, whose branch may also make Φ jump: at the point, or only further along the derivative.</summary>
    public bool ParameterMeetsBranch(double[] derivative)
    {
        double[] z = point.Z;
        if (Bends(slopes.RightSide(z, 1), slopes.RightSide(z, -1), slopes.RightSide(z), derivative))
            return true;
        double length = Size(derivative) > 0 ? Ahead / Size(derivative) : 0;
        return Jumps(z)
            || Jumps([
                .. z.Select((entry, i) => Math.Clamp(entry + length * derivative[i], point.Lower[i], point.Upper[i])),
            ]);

        // A smooth change grows with the distance between the two sides, and a jump does not.
        bool Jumps(double[] at) => Change(at, 1) is > SmallestJump and var near && near > Change(at, 100) / 2;

        double Change(double[] at, int side) => Effect(Difference(slopes.Phi(at, side), slopes.Phi(at, -side)));
    }

    /// <summary>Counts the weak rows as active from here on, which shows whether other solutions set out from this one along them.</summary>
    public bool Activate(int[] weak)
    {
        bool isNew = weak.Any(i => !Active.Free[i]);
        foreach (int i in weak)
            Active.Free[i] = true;
        return !isNew || Matrix.Factor(point.Multipliers);
    }

    /// <summary>Dependent rows that curve differently give each choice of multipliers its own H. This moves the multipliers.</summary>
    public bool IsSameForOtherMultipliers(double[] derivative)
    {
        Vectors.AddMultiple(point.Z, 0.1 * Math.Max(Matrix.Length(point.Z), 1e-3), Matrix.NullVector!);
        return Matrix.Factor(point.Multipliers) && Agree(Matrix.Solve(slopes.RightSide(point.Z)).Solution, derivative);
    }

    // Newton's method on the active set. Close to a singular solution M is regular, but its inverse never settles.
    string? Refine()
    {
        double[] right = [],
            before = [];
        for (int count = 0; count < MostSteps; count++)
        {
            if (!point.Evaluate() || !Matrix.Factor(point.Multipliers))
                return "a second derivative is not finite, or the KKT matrix is singular";
            if (IsPointLoose)
                return null;
            bool isSettled = count > 0 && Agree(Matrix.Solve(right).Solution, before);
            double[] step = Matrix.Solve([.. point.Phi.Select(value => -value)]).Solution;
            if (!point.MoveTo(point.Z, 1, step))
                break;
            if (isSettled)
                return null;

            right = slopes.RightSide(point.Z);
            before = Matrix.Solve(right).Solution;
            for (int i = 0; i < point.Size; i++)
                step[i] = Active.Free[i] ? point.Z[i] * Vectors.Scatter(count, i) : 0;
            point.MoveTo(point.Z, Jitter, step);
        }
        return "the KKT matrix is singular at the exact solution, so that the derivative may be infinite";
    }

    bool Bends(double[] above, double[] below, double[] here, double[] derivative)
    {
        double bend = Effect([.. here.Select((entry, i) => above[i] + below[i] - 2 * entry)]);
        return bend > 1e-12 && bend > Agreement * Size(derivative) + Effect(Difference(above, below)) / 4;
    }

    double Effect(double[] right) => Size(Matrix.Solve(right).Solution);

    // In two sets of units, since in either a large entry can hide the change of another.
    bool Agree(double[] a, double[] b)
    {
        double[] change = Determined(Difference(a, b));
        return !(
            Matrix.Length(change) > Agreement * Matrix.Length(Determined(a)) || Size(change) > Agreement * Size(a)
        );
    }

    double Size(double[] change) =>
        Determined(change).Select((entry, i) => Active.Measure(i, entry)).DefaultIfEmpty().Max();

    double[] Determined(double[] vector) =>
        Matrix.NullVector is { } loose ? [.. vector.Select((entry, i) => loose[i] == 0 ? entry : 0)] : vector;

    static double[] Difference(double[] a, double[] b) => [.. a.Zip(b, (first, second) => first - second)];
}
