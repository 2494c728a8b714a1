namespace QepGen.Benchmarks.Models.Large;

internal readonly record struct Term(int Variable, double Coefficient);

/// <summary>A sparse affine function.</summary>
internal sealed record Form(Term[] Terms, double Constant = 0)
{
    public double At(Point x)
    {
        double sum = Constant;
        foreach (Term term in Terms)
            sum += term.Coefficient * x[term.Variable];
        return sum;
    }

    public void AddGradient(double weight, Span<double> sum)
    {
        foreach (Term term in Terms)
            sum[term.Variable] += weight * term.Coefficient;
    }
}
