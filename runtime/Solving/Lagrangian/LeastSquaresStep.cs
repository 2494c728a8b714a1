using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Minimises ‖r + A step‖ within a radius, where A is the derivative of a subproblem's residual r by x. Conjugate gradients
/// on the normal equations need only products, and their iterates grow in length (Steihaug).
/// </summary>
internal sealed class LeastSquaresStep(Workspace work, Subproblem subproblem)
{
    const int MostIterations = 30;

    /// <summary>The share of the first squared gradient at which the minimum is reached.</summary>
    const double Converged = 1e-24;

    readonly double[] misfit = work.NewVector();
    readonly double[] gradient = work.NewVector();
    readonly double[] direction = work.NewVector();
    readonly double[] image = work.NewVector();

    /// <summary>Writes the step, and returns its length.</summary>
    public double Find(double[] residual, bool[] free, double radius, double[] step)
    {
        Array.Clear(step);
        Array.Clear(direction);
        residual.CopyTo(misfit, 0);
        double firstSquare = 0;
        double lastSquare = 1;
        for (int k = 0; k < Math.Min(2 * work.Variables, MostIterations); k++)
        {
            Multiply(misfit, free, gradient, transposed: true);
            double square = Dot(gradient, gradient);
            if (k == 0)
                firstSquare = square;
            if (!(square > Converged * firstSquare))
                break;

            for (int j = 0; j < work.Variables; j++)
                direction[j] = square / lastSquare * direction[j] - gradient[j];
            lastSquare = square;
            Multiply(direction, free, image, transposed: false);
            double length = square / Dot(image, image);
            double toEdge = LengthToEdge(step, radius);
            AddMultiple(step, Math.Min(length, toEdge), direction);
            if (!(length < toEdge))
                break;

            AddMultiple(misfit, length, image);
        }

        return Math.Sqrt(Dot(step, step));
    }

    // The positive root t of ‖step + t direction‖ = radius.
    double LengthToEdge(double[] step, double radius)
    {
        double along = Dot(step, direction);
        double square = Dot(direction, direction);
        return (Math.Sqrt(along * along + square * (radius * radius - Dot(step, step))) - along) / square;
    }

    // A is H + ρGJ, over the active rows, for a free variable, and a row of the identity for another. The first pass gives
    // the change of the rows, and so that of λ for the second.
    void Multiply(double[] vector, bool[] free, double[] product, bool transposed)
    {
        int variables = work.Variables;
        int passes = work.Size > variables ? 2 : 1;
        for (int pass = 0; pass < passes; pass++)
        {
            for (int j = 0; j < variables; j++)
                product[j] = transposed && !free[j] ? 0 : vector[j];
            for (int i = variables; i < work.Size; i++)
                product[i] = pass == 1 && free[i] ? -product[i] / subproblem.Weight[i] : 0;

            if (transposed)
                work.Jacobian.MultiplyTransposed(product, product);
            else
                work.Jacobian.Multiply(product, product);
        }

        for (int j = 0; j < variables; j++)
        {
            if (!free[j])
                product[j] = vector[j] + (transposed ? product[j] : 0);
        }

        product.AsSpan(variables).Clear();
    }
}
