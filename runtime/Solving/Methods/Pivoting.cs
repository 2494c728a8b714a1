using QepGen.LinearAlgebra.Dense;

namespace QepGen.Solving;

/// <summary>Solves a small model's linearised subproblem with its bounds, for when a guess of the active set has proved wrong.</summary>
internal sealed class Pivoting(Workspace work)
{
    /// <summary>The limit on the size, since each change of the active set costs its square.</summary>
    public const int MostUnknowns = 64;

    readonly Iterate iterate = work.Iterate;
    readonly DenseRows rows = new(work.Iterate.Jacobian);
    readonly Lemke lemke = new(work.Iterate.Size);
    readonly int[] identity = [.. Enumerable.Range(0, work.Iterate.Size)];
    readonly double[] units = work.NewVector();

    /// <summary>Null for a model that is too large.</summary>
    public static Pivoting? For(Workspace work) => work.Iterate.Size <= MostUnknowns && DenseRows.Fit(work.Iterate.Jacobian) ? new(work) : null;

    /// <summary>Writes the step for the workspace's diagonal, unless it fails.</summary>
    /// <param name="error">The scaled problem's error at the iterate.</param>
    public bool FindStep(double error)
    {
        double[] matrix = lemke.Matrix, z = iterate.Z, lower = iterate.Lower, upper = iterate.Upper, unit = units, step = work.Step;
        int stride = lemke.Stride;
        matrix.AsSpan().Clear();
        rows.Write(matrix, stride, identity, identity, work.Diagonal);
        double size = Math.Sqrt(error), inverse = 1 / size;
        for (int i = 0; i < unit.Length; i++) unit[i] = Math.Sqrt(work.Scaling.Compliance[i]);
        for (int i = 0; i < unit.Length; i++)
        {
            Span<double> row = matrix.AsSpan(i * stride, unit.Length);
            double own = unit[i], scale = inverse * own * work.Scaling.Stiffness[i];
            for (int j = 0; j < row.Length; j++) row[j] *= own * unit[j];
            lemke.Pose(i, iterate.Phi[i] * own * inverse, (lower[i] - z[i]) * scale, (upper[i] - z[i]) * scale);
        }
        if (!lemke.Solve()) return false;
        for (int i = 0; i < unit.Length; i++)
        {
            // A step onto a bound goes a little beyond it, so that rounding cannot leave the point just inside.
            double answer = lemke.Answer(i), scale = inverse * unit[i] * work.Scaling.Stiffness[i];
            bool isOnBound = answer == (lower[i] - z[i]) * scale || answer == (upper[i] - z[i]) * scale;
            step[i] = answer * unit[i] * size * (isOnBound ? 1 + 1e-14 : 1);
        }
        return true;
    }
}
