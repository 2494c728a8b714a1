namespace QepGen.Benchmarks.Derivatives;

/// <summary>
/// Derivatives as a careful programmer writes them: what is constant is computed once, what many players share is computed once
/// a point, and the matrix is kept in whatever form is smallest.
/// </summary>
internal abstract class Reference(int variables, int rows, int players)
{
    public double[] Field { get; } = new double[variables];

    public double[] Rows { get; } = new double[rows];

    /// <summary>What each player maximises or minimises.</summary>
    public double[] Goals { get; } = new double[players];

    /// <summary>The timed work: F, the rows, the goals, and every entry of the KKT matrix that is not constant.</summary>
    public abstract void Compute(double[] x, double[] multipliers);

    /// <summary>The product of the matrix [H G; J 0] with a vector over the variables and the rows, for checking it.</summary>
    public abstract double[] Multiply(double[] direction);
}
