using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Newton's step on the subproblem with u = λ. Unknowns that are expected to rest on a bound go there and drop out of the matrix.
/// </summary>
internal sealed class ActiveSetStep(Workspace work)
{
    // An unknown is expected on a bound that this share of a scaled gradient step would reach.
    const double Reach = 0.01;
    const double FirstShift = 0.03;

    // The least scaled σ and 1/ρ. Pivots that must stay on the diagonal grow by ρ, and so need more.
    const double Rigid = 1e-12;
    const double RigidForDescent = 1e-10;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly Pivoting? pivoting = Pivoting.For(work);
    double shift;
    bool hasPivoted;

    /// <summary>Whether the step is that of the factorised matrix, with nothing added to H to make it convex.</summary>
    public bool IsUnshifted => shift == 0 && !hasPivoted;

    /// <summary>The scaled ρ of the step.</summary>
    public double Penalty { get; private set; }

    public void Begin() => shift = 0;

    /// <summary>Writes the workspace's origin and step.</summary>
    /// <param name="softness">The scaled σ and 1/ρ; 0 for as small as rounding allows.</param>
    /// <param name="error">The scaled problem's error at the iterate.</param>
    /// <param name="mayReuse">Whether the last factors will do, if the active set is the same.</param>
    public bool Find(double softness, double error, bool mayReuse)
    {
        double[] z = iterate.Z, phi = iterate.Phi, lower = iterate.Lower, upper = iterate.Upper, compliance = scaling.Compliance;
        double[] origin = work.Origin, step = work.Step, rest = work.Scratch;
        bool[] free = work.Free;
        bool jumps = false, holds = false, reuses = mayReuse && IsUnshifted;
        for (int i = 0; i < z.Length; i++)
        {
            double move = -Reach * phi[i] * compliance[i], down = lower[i] - z[i], up = upper[i] - z[i];
            bool isFree = move >= down && move <= up && down < up;
            origin[i] = z[i];
            reuses &= free[i] == isFree;
            free[i] = isFree;
            step[i] = isFree ? 0 : move < down ? down : up;
            jumps |= step[i] != 0;
            holds |= !isFree;
        }
        if (!reuses && !Factor(softness)) return false;
        if (jumps) iterate.Jacobian.Multiply(step, rest);
        for (int i = 0; i < z.Length; i++) rest[i] = jumps ? -phi[i] - rest[i] : -phi[i];
        work.Matrix.Solve(rest);
        bool fits = true;
        for (int i = 0; i < z.Length; i++)
        {
            double move = step[i] += rest[i];
            fits &= move >= lower[i] - z[i] && move <= upper[i] - z[i];
        }
        hasPivoted = pivoting is not null && !(fits && (!holds || StayPressed())) && pivoting.FindStep(error);
        return true;
    }

    // Whether the linear model still presses each held unknown on its bound after the step.
    bool StayPressed()
    {
        double[] z = iterate.Z, phi = iterate.Phi, lower = iterate.Lower, upper = iterate.Upper, step = work.Step, change = work.Scratch;
        iterate.Jacobian.Multiply(step, change);
        for (int i = 0; i < z.Length; i++)
        {
            if (!work.Free[i] && (phi[i] + change[i]) * phi[i] < -1e-9 * phi[i] * phi[i] && lower[i] < upper[i]) return false;
        }
        return true;
    }

    bool Factor(double softness)
    {
        double[] k = scaling.Stiffness, diagonal = work.Diagonal;
        double retry = Max(shift / 4, FirstShift);
        double onRows = Max(softness, work.Descends ? RigidForDescent : Rigid), onVariables = Max(softness, Rigid);
        Penalty = 1 / onRows;
        iterate.Differentiate();
        work.Progress.NewtonSteps++;
        for (shift = 0; shift < 1e6; shift = shift == 0 ? retry : 8 * shift)
        {
            for (int i = 0; i < k.Length; i++) diagonal[i] = k[i] * (i < iterate.Variables ? onVariables + shift : onRows);
            if (work.Factor()) return true;
            if (work.Progress.IsInterrupted()) break;
        }
        return false;
    }
}
