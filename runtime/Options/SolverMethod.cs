namespace QepGen;

/// <summary>Which form of the augmented Lagrangian method to run.</summary>
public enum SolverMethod
{
    /// <summary>Scales the problem, tries Newton's method first, and falls back on safeguarded iterations and restarts.</summary>
    Automatic,

    /// <summary>Algorithm 1 of Bueno, Haeser, Lara and Rojas (2020) as published: unscaled, with nothing added.</summary>
    Paper,
}
