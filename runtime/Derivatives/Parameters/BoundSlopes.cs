using QepGen.Numerics;

namespace QepGen.Derivatives.Parameters;

/// <summary>The derivative of a bound by an element of a parameter; NaN where it has none.</summary>
/// <param name="Bound">Its position among the lower bounds, then the upper ones.</param>
/// <param name="Element">The element.</param>
/// <param name="Slope">The derivative.</param>
internal readonly record struct BoundSlope(int Bound, int Element, double Slope);

/// <summary>
/// Differentiates bounds by a parameter. A [Bounds] method is ordinary code, so this takes central differences of the fourth
/// order, and accepts one only if its five values show that it is accurate.
/// </summary>
/// <param name="probe">Evaluates the bounds.</param>
/// <param name="variables">The number of variables.</param>
/// <param name="wanted">The bounds that matter, all of them finite.</param>
internal sealed class BoundSlopes(BoundsProbe probe, int variables, int[] wanted)
{
    const double Epsilon = 2.2e-16;

    // As shares of the slope: how far the differences of the second order may disagree, and any other error.
    const double Truncation = 1e-4;
    const double Accuracy = 1e-7;

    const int NoElement = -1;

    // As shares of an element, or of 1 where that is 0. The second avoids a kink nearby, and the third the rounding of a large bound.
    static readonly double[] Steps = [1e-3, 1e-6, 0.25];

    readonly double[] here = probe.BoundsAt([.. probe.Values], variables);

    /// <summary>The slopes by one element that are not 0.</summary>
    public IEnumerable<BoundSlope> ByElement(int element) => Differentiate(other => other == element, _ => element);

    /// <summary>All slopes that are not 0. Where no bound reads several elements, they can all move at once.</summary>
    public IEnumerable<BoundSlope> ByAllElements() =>
        FindSingleElements() is { } elementOf
            ? Differentiate(_ => true, k => elementOf[k])
            : Enumerable.Range(0, probe.Values.Length).SelectMany(ByElement);

    double SizeOf(int element) => probe.Values[element] == 0 ? 1 : Math.Abs(probe.Values[element]);

    double[] Moved(Func<int, bool> moves, double step) =>
        probe.BoundsAt(
            [.. probe.Values.Select((value, element) => moves(element) ? value + step * SizeOf(element) : value)],
            variables
        );

    /// <summary>
    /// For each wanted bound, the one element that it reads, if any; null if some bound reads several. Moving all elements that
    /// have a binary digit, and then all that lack it, tells that digit.
    /// </summary>
    int[]? FindSingleElements()
    {
        int[] elementOf = new int[wanted.Length];
        for (int digit = 1; digit == 1 || digit < probe.Values.Length; digit *= 2)
        {
            bool[] readsWith = Changes(element => (element & digit) != 0);
            bool[] readsWithout = Changes(element => (element & digit) == 0);
            for (int k = 0; k < wanted.Length; k++)
            {
                bool readsAny = readsWith[k] || readsWithout[k];
                bool isInconsistent = digit > 1 && readsAny == (elementOf[k] == NoElement);
                if ((readsWith[k] && readsWithout[k]) || isInconsistent)
                    return null;
                elementOf[k] = readsAny ? elementOf[k] | (readsWith[k] ? digit : 0) : NoElement;
            }
        }
        return elementOf.All(element => element < probe.Values.Length) ? elementOf : null;
    }

    /// <summary>The moves are irregular, so that those of two elements do not cancel.</summary>
    bool[] Changes(Func<int, bool> moves)
    {
        double[] above = Irregular(Steps[0]);
        double[] below = Irregular(-Steps[0]);
        return Array.ConvertAll(wanted, bound => above[bound] != here[bound] || below[bound] != here[bound]);

        double[] Irregular(double step)
        {
            IEnumerable<double> values = probe.Values.Select(
                (value, element) =>
                    moves(element) ? value + step * (1.5 + Vectors.Scatter(0, element)) * SizeOf(element) : value
            );
            return probe.BoundsAt([.. values], variables);
        }
    }

    /// <param name="moves">The elements that move.</param>
    /// <param name="elementOf">For a position among the wanted bounds, which of those elements it reads.</param>
    List<BoundSlope> Differentiate(Func<int, bool> moves, Func<int, int> elementOf)
    {
        List<BoundSlope> slopes = [];
        List<int> open = [.. Enumerable.Range(0, wanted.Length).Where(k => elementOf(k) != NoElement)];
        foreach (double step in Steps)
        {
            if (open.Count == 0)
                break;
            double[][] values =
            [
                Moved(moves, -2 * step),
                Moved(moves, -step),
                Moved(moves, step),
                Moved(moves, 2 * step),
            ];
            List<int> stillOpen = [];
            foreach (int k in open)
            {
                double change = Difference(values, wanted[k]);
                if (double.IsNaN(change))
                    stillOpen.Add(k);
                else if (change != 0)
                    slopes.Add(new BoundSlope(wanted[k], elementOf(k), change / (step * SizeOf(elementOf(k)))));
            }
            open = stillOpen;
        }
        slopes.AddRange(open.Select(k => new BoundSlope(wanted[k], elementOf(k), double.NaN)));
        return slopes;
    }

    /// <summary>The slope times the step, from the values at −2, −1, 1 and 2 steps; NaN unless it is accurate.</summary>
    double Difference(double[][] values, int bound)
    {
        double near = (values[2][bound] - values[1][bound]) / 2;
        double far = (values[3][bound] - values[0][bound]) / 4;
        double nearBend = values[2][bound] + values[1][bound] - 2 * here[bound];
        double farBend = values[3][bound] + values[0][bound] - 2 * here[bound];
        if (near == 0 && far == 0 && nearBend == 0 && farBend == 0)
            return 0;

        // Over twice the step, a second difference grows fourfold where the bound is smooth, and only twofold at a kink.
        double change = (4 * near - far) / 3;
        bool isSmooth =
            Math.Abs(near - far) <= Truncation * Math.Abs(change)
            && Math.Abs(farBend - 4 * nearBend) <= Accuracy * Math.Abs(change);
        bool isResolved = Epsilon * Math.Abs(here[bound]) <= Accuracy * Math.Abs(change);
        return isSmooth && isResolved ? change : double.NaN;
    }
}
