using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Derivatives.Parameters;
using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// Solves M dz/dp = −∂Φ/∂p for one element of a parameter, and tests each assumption behind that. An entry that a failed
/// assumption reaches becomes NaN.
/// </summary>
/// <param name="linear">Gives M.</param>
/// <param name="slopes">Gives the right side.</param>
/// <param name="element">The element.</param>
/// <param name="boundMoves">The bounds that move with it.</param>
/// <param name="parameter">Its name, for messages.</param>
internal sealed class ForwardSensitivity(
    Linearization linear,
    ParameterJacobian slopes,
    int element,
    BoundMove[] boundMoves,
    string parameter
)
{
    /// <summary>How far from the point a jump is looked for too, in the unknowns' units.</summary>
    public const double LookAhead = 1e-3;

    /// <summary>How many times further from p the second test for a jump looks.</summary>
    public const int WideSide = 100;

    // In the unknowns' units, a smaller jump is rounding.
    const double SmallestJump = 1e-7;

    // A second difference of the derivative below this, in the unknowns' units, is rounding even where the derivative is 0.
    const double SmallestKink = 1e-12;

    readonly ReducedKktMatrix matrix = linear.Matrix;
    readonly bool[] isUnknown = new bool[linear.Size];
    double[] right = [];
    double[] derivative = [];

    // The first reason for a NaN, or else what is degenerate without harm.
    string? caveat;

    public Sensitivity Compute()
    {
        if ((linear.Fault ?? Solve()) is { } fault)
            return NoDerivative(fault);

        ExcludeKinksOfWeakUnknowns();
        ExcludeKinks(
            BranchKinks(),
            "it lies where a branch of the model changes, as at the corner of Max or Abs, so that the answer has a kink"
        );
        string parameterBranch =
            $"a branch of the model changes at this value of {parameter}, so that the answer has a kink or a jump";
        if (slopes.HasBranches)
        {
            if (Jumps())
                return NoDerivative(parameterBranch);
            ExcludeKinks(Kinks(RightSide(linear.Z, -1), right, RightSide(linear.Z, 1)), parameterBranch);
        }

        if (matrix.NullVector is not null && !ExcludeUndetermined())
            return NoDerivative($"{Singularity()}, and the derivative depends on the choice");
        if (linear.FirstWeak >= 0)
            caveat ??= $"{WeakActivity(linear.FirstWeak)}, but that makes no kink";
        return Result();
    }

    /// <summary>Returns the fault, if there is one.</summary>
    string? Solve()
    {
        double[] held = new double[linear.Size];
        foreach (BoundMove move in boundMoves)
        {
            if (double.IsNaN(move.Slope))
                return $"the bound that {linear.NameOf(move.Variable)} is on has a kink at this value of {parameter}, or meets its other bound";
            if (!matrix.Free[move.Variable])
                held[move.Variable] = move.Slope;
        }

        // A held variable moves with its bound, and acts on the free ones through its column of M.
        right = RightSide(linear.Z);
        LinearSolution solution = matrix.Solve(
            boundMoves.Length == 0 ? right : Dense.Minus(right, matrix.Multiply(held))
        );
        derivative = Dense.Plus(solution.Vector, 1, held);
        bool isFinite =
            Vectors.AreFinite(derivative)
            && Enumerable.Range(0, right.Length).All(i => !matrix.Free[i] || double.IsFinite(right[i]));
        if (!isFinite)
            return $"a slope by {parameter} is not finite";
        if (solution.IsConsistent)
            return null;
        if (linear.FirstUndetermined < 0)
            return "the KKT matrix is too close to singular";
        return linear.FirstUndetermined < linear.System.Variables
            ? $"{Singularity()}, and the parameter makes it jump"
            : $"{linear.NameOf(linear.FirstUndetermined)} and other active rows are dependent, and the parameter pulls them apart";
    }

    /// <summary>A weak unknown that moves is held on one side of p, where its dual enters the right side of the others.</summary>
    void ExcludeKinksOfWeakUnknowns()
    {
        if (linear.Weak.Length == 0)
            return;
        double[] fromBounds = [.. derivative];
        foreach (BoundMove move in boundMoves)
            fromBounds[move.Variable] -= move.Slope;
        bool[] moves = Significant(fromBounds, derivative, Linearization.Noise);
        int first = linear.Weak.FirstOrDefault(i => moves[i], -1);
        if (first < 0)
            return;

        // Holding one may move any other, so all of them get a dual.
        double[] duals = new double[linear.Size];
        foreach (int i in linear.Weak)
            duals[i] = Dense.Draw(2, i) / matrix.Scales[i];
        LinearSolution response = matrix.Solve(duals);
        bool[] isReached = response.IsConsistent
            ? Significant(response.Vector, response.Vector, Linearization.Noise)
            : Dense.Filled(linear.Size, true);
        ExcludeKinks(isReached, $"{WeakActivity(first)}, so that the answer has a kink");
    }

    bool[] BranchKinks()
    {
        if (!linear.System.HasBranches)
            return [];
        return Kinks(ResidualAt(linear.Beside(-1)), ResidualAt(linear.Z), ResidualAt(linear.Beside(1)));
    }

    /// <summary>Where the model is smooth, the right sides on two opposite sides of the point average to the one at it.</summary>
    bool[] Kinks(double[] below, double[] here, double[] above)
    {
        double[] secondDifference = Effect(Dense.Plus(Dense.Plus(above, 1, below), -2, here));
        double[] firstDifference = Effect(Dense.Minus(above, below));
        double size = linear.RelativeNorm(secondDifference);
        double smooth =
            Linearization.Agreement * linear.RelativeNorm(linear.Determined(derivative))
            + linear.RelativeNorm(firstDifference) / 4;
        bool hasKink = size > SmallestKink && size > smooth;
        return hasKink ? Significant(secondDifference, secondDifference, Linearization.Noise) : [];
    }

    /// <summary>A branch on the parameter may make Φ jump: at the point, or only further along the derivative.</summary>
    bool Jumps()
    {
        double size = linear.RelativeNorm(derivative);
        return JumpsAt(linear.Z) || (size > 0 && JumpsAt(linear.Shifted(LookAhead / size, derivative)));
    }

    /// <summary>A smooth change grows with the distance between the two sides, and a jump does not.</summary>
    bool JumpsAt(double[] z)
    {
        double near = Change(1);
        return near > SmallestJump && near > Change(WideSide) / 2;

        double Change(int side) =>
            linear.RelativeNorm(Effect(Dense.Minus(slopes.Phi(z, side, element), slopes.Phi(z, -side, element))));
    }

    /// <summary>Besides the null space, an entry may have another derivative at another solution. False if there is none there.</summary>
    bool ExcludeUndetermined()
    {
        double[] residual = ResidualAt(linear.OtherSolution());
        double[] free = Dense.Create(linear.Size, i => matrix.Free[i] ? derivative[i] : 0);
        LinearSolution there = matrix.Solve(Dense.Plus(residual, 1, matrix.Multiply(free)));
        if (!there.IsConsistent)
            return false;

        bool[] differs = Significant(
            Dense.Minus(there.Vector, free),
            linear.Determined(derivative),
            Linearization.Agreement
        );
        for (int i = 0; i < isUnknown.Length; i++)
            isUnknown[i] |= differs[i] || !matrix.Determines(i);
        caveat ??= Singularity();
        return true;
    }

    /// <summary>What the derivative leaves of the linear system at another point.</summary>
    double[] ResidualAt(double[] z) => Dense.Minus(RightSide(z), linear.At(z, () => matrix.Multiply(derivative)));

    double[] RightSide(double[] z, int side = 0)
    {
        slopes.Update(z, side, element);
        return slopes.Column(element);
    }

    double[] Effect(double[] rightSide) => linear.Determined(matrix.Solve(rightSide).Vector);

    /// <summary>The entries that exceed a share of a reference. Both sets of scales are asked, as in either a large entry can hide another.</summary>
    bool[] Significant(double[] vector, double[] reference, double share)
    {
        double byMatrix = share * matrix.Norm(reference);
        double byUnits = share * linear.RelativeNorm(reference);
        return Dense.Create(linear.Size, i =>
            matrix.Free[i]
            && Math.Abs(vector[i]) > Math.Min(byMatrix * matrix.Scales[i], byUnits * linear.Scales.Units[i])
        );
    }

    void ExcludeKinks(bool[] isReached, string reason)
    {
        for (int i = 0; i < isReached.Length; i++)
            isUnknown[i] |= isReached[i];
        if (isReached.Contains(true))
            caveat ??= reason;
    }

    string WeakActivity(int unknown) =>
        $"{linear.NameOf(unknown)} is {(unknown < linear.System.Variables ? "on a bound" : "active")} with a multiplier of 0";

    string Singularity()
    {
        string name = linear.NameOf(linear.FirstUndetermined);
        return linear.FirstUndetermined < linear.System.Variables
            ? $"the KKT matrix is singular, so that {name} is not unique or has no finite derivative"
            : $"{name} and other active rows are dependent, so their multipliers are not unique";
    }

    Sensitivity Result()
    {
        int n = linear.System.Variables;
        double[] entries = Dense.Create(linear.Size, i =>
            isUnknown[i] ? double.NaN : Dense.WithoutNegativeZero(derivative[i])
        );
        int[] known = Dense.Indices(n, j => !isUnknown[j]);
        int most = known.Length == 0 ? -1 : known.MaxBy(j => Math.Abs(entries[j]));

        string finding;
        if (most >= 0 && entries[most] != 0)
            finding = Invariant(
                $"{linear.NameOf(most)} moves most, by {entries[most]:G6} for each unit of {parameter}."
            );
        else if (known.Length == n)
            finding = $"X does not move with {parameter}.";
        else
            finding =
                known.Length == 0
                    ? $"X has no derivative by {parameter}."
                    : $"The entries of X that are not NaN do not move with {parameter}.";

        string message = caveat is null ? finding : $"{finding} The solution is degenerate: {caveat}.";
        if (isUnknown.Contains(true))
            message += " Entries without a single derivative are NaN.";
        return new Sensitivity(entries[..n], entries[n..], caveat is not null, message);
    }

    Sensitivity NoDerivative(string reason) =>
        new(
            Dense.Filled(linear.System.Variables, double.NaN),
            Dense.Filled(linear.System.Rows, double.NaN),
            isDegenerate: true,
            $"No derivative by {parameter}, as the solution is degenerate: {reason}. Solve again with the parameter moved a little either way."
        );
}
