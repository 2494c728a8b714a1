using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.PlantedFamilies;

/// <summary>A planted problem with a symmetric M, as the minimisation of ½⟨x, Mx⟩ + ⟨q, x⟩.</summary>
[Qep(nameof(Variables))]
sealed partial class PlantedProgram(PlantedProblem problem)
{
    PlantedProblem Problem { get; } = problem;

    int Variables => Problem.Field.Length;

    int Equalities => Problem.Equalities.Length;

    int Inequalities => Problem.Inequalities.Length;

    [Objective]
    double Cost(Point x)
    {
        double cost = 0;
        for (int k = 0; k < Variables; k++)
        {
            cost += Problem.Field[k].Constant * x[k];
            foreach (Term term in Problem.Field[k].Terms)
                cost += 0.5 * term.Coefficient * x[k] * x[term.Variable];
        }
        return cost;
    }

    [Constraint(nameof(Equalities), Equality = true)]
    double Equality(Point x, int i) => Problem.Equalities[i].At(x);

    [Constraint(nameof(Inequalities))]
    double Inequality(Point x, int i) => Problem.Inequalities[i].At(x);

    [Bounds]
    void Box(Span<double> lower, Span<double> upper) => Problem.CopyBounds(lower, upper);
}

/// <summary>A planted problem as a variational inequality.</summary>
[Qep(nameof(Variables))]
sealed partial class PlantedInequality(PlantedProblem problem)
{
    PlantedProblem Problem { get; } = problem;

    int Variables => Problem.Field.Length;

    int Equalities => Problem.Equalities.Length;

    int Inequalities => Problem.Inequalities.Length;

    [Operator]
    double Field(Point x, int k) => Problem.Field[k].At(x);

    [Constraint(nameof(Equalities), Equality = true)]
    double Equality(Point x, int i) => Problem.Equalities[i].At(x);

    [Constraint(nameof(Inequalities))]
    double Inequality(Point x, int i) => Problem.Inequalities[i].At(x);

    [Bounds]
    void Box(Span<double> lower, Span<double> upper) => Problem.CopyBounds(lower, upper);
}
