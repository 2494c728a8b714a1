using QepGen.Derivatives;

namespace QepGen.Generated;

// Compiled models call these members. They stand here so that the tape refers to nothing that is built on it.
public sealed partial class Model
{
    /// <summary>A solver for this model.</summary>
    public Solver CreateSolver(SolverOptions? options = null) => new(new ModelSystem(this), options);

    /// <summary>A solver for this model, whose <see cref="Point"/> is a <typeparamref name="T"/>.</summary>
    public Solver<T> CreateSolver<T>(SolverOptions? options) => new(new ModelSystem(this), options);
}
