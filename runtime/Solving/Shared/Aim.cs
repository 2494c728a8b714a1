namespace QepGen.Solving;

/// <summary>What a solve is after.</summary>
internal enum Aim
{
    /// <summary>An equilibrium, by every means: a minimisation descends and leaves saddles, and a failure restarts elsewhere.</summary>
    Equilibrium,

    /// <summary>Whichever KKT point Newton's method is drawn to from the start, be it a saddle or a maximum. Nothing restarts.</summary>
    NearestKktPoint,
}
