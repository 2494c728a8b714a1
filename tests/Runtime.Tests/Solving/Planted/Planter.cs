namespace QepGen.Tests.Solving.PlantedFamilies;

/// <summary>
/// Draws a point, its active set and its multipliers, and then chooses the constants of a problem so that they meet the KKT
/// conditions. Row i has a large coefficient of variable i, which is basic if the row is active.
/// </summary>
/// <remarks>
/// A regular problem has independent active gradients and strict complementarity, and is a vertex of an LP or strongly
/// monotone. A degenerate one has multipliers of 0, repeated rows, basic variables on bounds and a singular M.
/// </remarks>
sealed class Planter
{
    // Beyond this many variables the patterns are narrow bands, so that factorising stays cheap.
    const int MostWithWidePattern = 250;
    const int BandWidth = 12;

    readonly Random random;
    readonly Family family;
    readonly bool isDegenerate;
    readonly int variables;
    readonly int window;
    readonly int termsPerRow;

    // F at the solution, which collects the multipliers' terms as they are drawn.
    readonly double[] fieldAtSolution;

    readonly List<Affine> rows = [];
    readonly bool[] isBasic;
    readonly double[] lower;
    readonly double[] upper;

    /// <param name="family">Decides the matrix M.</param>
    /// <param name="unknowns">The variables and the rows together; at least 7.</param>
    /// <param name="isDegenerate">See the remarks on the class.</param>
    /// <param name="seed">Decides everything else.</param>
    public Planter(Family family, int unknowns, bool isDegenerate, int seed)
    {
        // A disguise draws from the seed itself.
        random = new Random(~seed);
        this.family = family;
        this.isDegenerate = isDegenerate;
        int rowCount = Math.Max(3, random.Next(unknowns / 4, unknowns / 2));
        int equalities = random.Next(rowCount / 2 + 1);
        variables = unknowns - rowCount;

        bool isWide = variables <= MostWithWidePattern && random.Next(2) == 0;
        window = isWide ? variables : Math.Min(variables, BandWidth);
        termsPerRow = isWide ? 3 + variables / 16 : 3;
        Solution = Draw(variables, -3, 3);
        fieldAtSolution = new double[variables];
        isBasic = new bool[variables];
        lower = new double[variables];
        upper = new double[variables];

        // The last row is inactive, so a twin may replace it and keep the multipliers.
        for (int i = 0; i < rowCount; i++)
            PlantRow(i, isEquality: i < equalities, isActive: i < equalities || (i < rowCount - 1 && Chance(0.6)));
        for (int k = 0; k < variables; k++)
            PlantBounds(k);

        Affine[] field = [.. DrawMatrix().Select((terms, k) => Through([.. terms], fieldAtSolution[k]))];
        double[] start = Chance(0.5) ? new double[variables] : Draw(variables, -10, 10);
        Problem = new PlantedProblem(
            family,
            field,
            [.. rows[..equalities]],
            [.. rows[equalities..]],
            lower,
            upper,
            start
        );
    }

    public PlantedProblem Problem { get; }

    public double[] Solution { get; }

    /// <summary>
    /// |⟨F(x*), x − x*⟩| for the planted x*, as a mean over the variables. By monotonicity it is 0 at every solution x, and in
    /// an LP it is the distance from the optimal value.
    /// </summary>
    public double Gap(double[] x) =>
        Math.Abs(x.Select((value, k) => fieldAtSolution[k] * (value - Solution[k])).Average());

    void PlantRow(int i, bool isEquality, bool isActive)
    {
        bool repeats = i > 0 && IsDegenerateHere();
        Term[] terms = repeats
            ? rows[i - 1].Times(Draw(0.5, 2)).Terms
            : [new Term(i, Sign() * Draw(1, 2)), .. DrawTerms(i)];
        rows.Add(Through(terms, isActive ? 0 : -Draw(0.1, 2)));
        isBasic[i] = isActive;
        if (!isActive)
            return;

        double multiplier = (isEquality ? Sign() : 1) * DrawMultiplier();
        foreach (Term term in terms)
            fieldAtSolution[term.Variable] -= multiplier * term.Coefficient;
    }

    void PlantBounds(int k)
    {
        lower[k] = Chance(0.5) ? Solution[k] - Draw(0.1, 5) : double.NegativeInfinity;
        upper[k] = Chance(0.3) ? Solution[k] + Draw(0.1, 5) : double.PositiveInfinity;
        bool isOnBound = isBasic[k] ? IsDegenerateHere() : family == Family.Linear || Chance(0.5);
        if (!isOnBound)
            return;

        if (Chance(0.7))
        {
            lower[k] = Solution[k];
            fieldAtSolution[k] += DrawMultiplier();
        }
        else
        {
            upper[k] = Solution[k];
            fieldAtSolution[k] -= DrawMultiplier();
        }
    }

    /// <summary>The rows of M: a diagonal that is not negative, squares of pairs of variables, and a skew part.</summary>
    List<Term>[] DrawMatrix()
    {
        List<Term>[] matrix = [.. Solution.Select(_ => new List<Term>())];
        if (family == Family.Linear)
            return matrix;

        for (int k = 0; k < variables; k++)
        {
            if (!isDegenerate)
                matrix[k].Add(new Term(k, Draw(0.1, 1)));
            if (Chance(0.5))
                AddSquare(matrix, [new Term(k, 1), DrawTerm(k)]);
            if (family == Family.Monotone)
                AddSkew(matrix, k, DrawTerm(k));
        }
        return matrix;
    }

    static void AddSquare(List<Term>[] matrix, Term[] factor)
    {
        foreach (Term left in factor)
        {
            foreach (Term right in factor)
                matrix[left.Variable].Add(new Term(right.Variable, left.Coefficient * right.Coefficient));
        }
    }

    static void AddSkew(List<Term>[] matrix, int row, Term entry)
    {
        matrix[row].Add(entry);
        matrix[entry.Variable].Add(new Term(row, -entry.Coefficient));
    }

    /// <summary>The affine function with these terms that has this value at the solution.</summary>
    Affine Through(Term[] terms, double value)
    {
        var linear = new Affine(terms, 0);
        return linear.Plus(value - linear.At(Solution));
    }

    /// <summary>Terms for row i. Half lie among the variables that no row makes basic, so that most of those are in a row.</summary>
    Term[] DrawTerms(int i) =>
        [.. Enumerable.Range(0, termsPerRow).Select(term => DrawTerm(term % 2 == 0 ? i : variables - 1 - i))];

    /// <summary>A term of one of the variables that follow this one, cyclically.</summary>
    Term DrawTerm(int variable) => new((variable + random.Next(1, window)) % variables, Sign() * Draw(0.1, 1));

    double DrawMultiplier() => IsDegenerateHere() ? 0 : Draw(0.1, 2);

    bool IsDegenerateHere() => isDegenerate && Chance(0.25);

    bool Chance(double probability) => random.NextDouble() < probability;

    int Sign() => Chance(0.5) ? 1 : -1;

    double Draw(double least, double most) => least + (most - least) * random.NextDouble();

    double[] Draw(int count, double least, double most) =>
        [.. Enumerable.Range(0, count).Select(_ => Draw(least, most))];
}
