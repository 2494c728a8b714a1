using QepGen.Derivatives;

namespace QepGen.Generated;

// Compiled models call this member. It stands here so that the tape refers to nothing that is built on it.
public sealed partial class Model
{
    /// <summary>A solver for this model.</summary>
    public Solver CreateSolver(SolverOptions? options = null) => new(new ModelSystem(this), options);
}
