using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Moves each unknown against the sign of its Φᵢ, by a stride that grows while that sign holds and is halved when it turns: the rule
/// of Riedmiller and Braun. Signs lead back from the tail of an exponential, where Newton's method and the residue lead further out.
/// </summary>
internal static class Tatonnement
{
    const int Rounds = 150;
    const double FirstStride = 0.1,
        Growth = 1.2,
        Cutback = 0.5;

    /// <summary>Moves the iterate to a start for Newton's method.</summary>
    public static void Run(Workspace work)
    {
        Iterate iterate = work.Iterate;
        (double[] z, double[] strides) = (iterate.Z, work.Step);
        Array.Clear(strides);
        for (int round = 0; round < Rounds && !work.Progress.IsInterrupted(); round++)
        {
            for (int i = 0; i < iterate.Size; i++)
            {
                // Where nothing is felt, the last move may have gone too far.
                double sign =
                    iterate.Phi[i] < 0 ? 1
                    : iterate.Phi[i] > 0 ? -1
                    : -Math.Sign(strides[i]);
                bool isHeld = z[i] == (sign > 0 ? iterate.Upper[i] : iterate.Lower[i]);
                strides[i] =
                    strides[i] == 0
                        ? sign * FirstStride * Max(1, Math.Abs(z[i]))
                        : strides[i]
                            * (
                                sign * strides[i] < 0 ? -Cutback
                                : isHeld ? 1
                                : Growth
                            );
            }
            z.CopyTo(work.Origin, 0);
            if (iterate.MoveTo(work.Origin, 1, strides))
                continue;
            iterate.MoveTo(work.Origin);
            foreach (ref double stride in strides.AsSpan())
                stride *= Cutback * Cutback;
        }
    }
}
