using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Minimises the norm of a subproblem's residue over x within the bounds, with λ = max(0, u + ρc) at every trial point.
/// It takes Newton's step where that pays, and otherwise a least-squares step in a trust region.
/// </summary>
internal sealed class GaussNewton(Workspace work, Subproblem subproblem)
{
    const int MostSteps = 200;
    const int MostGradients = 30;

    readonly Iterate iterate = work.Iterate;
    readonly double[] residue = work.NewVector(),
        misfit = work.NewVector(),
        gradient = work.NewVector(),
        direction = work.NewVector();

    /// <summary>Returns the norm that is left.</summary>
    public double Solve(double tolerance)
    {
        iterate.Z.CopyTo(work.Origin, 0);
        Array.Clear(work.Step);
        double error = Try(0);
        if (!double.IsFinite(error))
            iterate.MoveTo(work.Origin);
        for (
            int steps = 0, idle = 0;
            steps < MostSteps && idle < 2 && error > tolerance && double.IsFinite(error);
            steps++
        )
        {
            if (work.Progress.IsInterrupted())
                break;
            Linearize();
            double next = NewtonStep(error);
            if (!(next < error))
                next = LeastSquaresStep(error);
            if (!(next < error))
            {
                iterate.MoveTo(work.Origin);
                break;
            }
            idle = next < (1 - 1e-6) * error ? 0 : idle + 1;
            error = next;
        }
        return error;
    }

    // The residue of variable j is its value where it is free, and otherwise its distance from the bound that it presses on.
    void Linearize()
    {
        iterate.Differentiate();
        iterate.Z.CopyTo(work.Origin, 0);
        for (int i = 0; i < iterate.Size; i++)
        {
            bool isRow = i >= iterate.Variables;
            residue[i] = isRow ? 0 : Residue(i);
            work.Free[i] = isRow
                ? iterate.Z[i] > iterate.Lower[i]
                : residue[i] == subproblem.Value(i) && iterate.Lower[i] < iterate.Upper[i];
        }
    }

    double NewtonStep(double error)
    {
        double[] step = work.Step,
            rest = work.Scratch;
        work.Progress.NewtonSteps++;
        if (!work.Matrix.Factor(subproblem.Weight, work.Free))
            return error;
        for (int i = 0; i < iterate.Size; i++)
            step[i] = work.Free[i] ? 0 : -residue[i];
        iterate.Jacobian.Multiply(step, rest);
        for (int i = 0; i < iterate.Size; i++)
            rest[i] = -residue[i] - rest[i];
        work.Matrix.Solve(rest);
        AddMultiple(step, 1, rest);
        for (double length = 1; length > 1e-3; length /= 2)
        {
            double trial = Try(length);
            if (trial <= (1 - 1e-4 * length) * error)
                return trial;
        }
        return error;
    }

    // Conjugate gradients on the normal equations need only products, and their iterates grow in length (Steihaug).
    double LeastSquaresStep(double error)
    {
        double radius = Math.Max(1, LargestMagnitude(work.Origin.AsSpan(0, iterate.Variables)));
        for (int tries = 0; tries < 25 && !work.Progress.IsInterrupted(); tries++)
        {
            double length = MinimizeWithin(radius);
            if (!(length > 0))
                break;
            double trial = Try(1);
            if (trial < error)
                return trial;
            radius = length / 4;
        }
        return error;
    }

    double MinimizeWithin(double radius)
    {
        double[] step = work.Step,
            image = work.Scratch;
        Array.Clear(step);
        Array.Clear(direction);
        residue.CopyTo(misfit, 0);
        double previous = 1,
            first = 0;
        for (int round = 0; round < Math.Min(2 * iterate.Variables, MostGradients); round++)
        {
            Multiply(misfit, gradient, transposed: true);
            double square = Dot(gradient, gradient);
            if (round == 0)
                first = square;
            if (!(square > 1e-24 * first))
                break;
            for (int i = 0; i < iterate.Size; i++)
                direction[i] = square / previous * direction[i] - gradient[i];
            previous = square;
            Multiply(direction, image, transposed: false);
            double along = Dot(step, direction),
                span = Dot(direction, direction),
                length = square / Dot(image, image);
            double toEdge = (Math.Sqrt(along * along + span * (radius * radius - Dot(step, step))) - along) / span;
            AddMultiple(step, Math.Min(length, toEdge), direction);
            if (!(length < toEdge))
                break;
            AddMultiple(misfit, length, image);
        }
        return Math.Sqrt(Dot(step, step));
    }

    // The residue's derivative is H + ρGJ, over the active rows, for a free variable, and a row of the identity for another.
    void Multiply(double[] vector, double[] product, bool transposed)
    {
        int variables = iterate.Variables;
        for (int pass = 0; pass < (iterate.Size > variables ? 2 : 1); pass++)
        {
            for (int j = 0; j < variables; j++)
                product[j] = transposed && !work.Free[j] ? 0 : vector[j];
            for (int i = variables; i < iterate.Size; i++)
                product[i] = pass == 1 && work.Free[i] ? -product[i] / subproblem.Weight[i] : 0;
            if (transposed)
                iterate.Jacobian.MultiplyTransposed(product, product);
            else
                iterate.Jacobian.Multiply(product, product);
        }
        for (int j = 0; j < variables; j++)
        {
            if (!work.Free[j])
                product[j] = vector[j] + (transposed ? product[j] : 0);
        }
        product.AsSpan(variables).Clear();
    }

    double Try(double length)
    {
        for (int j = 0; j < iterate.Variables; j++)
            iterate.Z[j] = Clamp(work.Origin[j] + length * work.Step[j], iterate.Lower[j], iterate.Upper[j]);
        if (!AreFinite(iterate.X) || !iterate.System.Evaluate(iterate.X))
            return double.PositiveInfinity;
        for (int i = iterate.Variables; i < iterate.Size; i++)
            iterate.Z[i] = subproblem.Multiplier(i);
        if (!iterate.Combine())
            return double.PositiveInfinity;
        double sum = 0;
        for (int j = 0; j < iterate.Variables; j++)
            sum += Residue(j) * Residue(j);
        return Math.Sqrt(sum);
    }

    double Residue(int j) =>
        Clamp(subproblem.Value(j), iterate.Z[j] - iterate.Upper[j], iterate.Z[j] - iterate.Lower[j]);
}
