using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Models;

/// <summary>Steers a Van der Pol oscillator to rest. The controls are the only variables, and the state is rolled out from them.</summary>
[Qep(nameof(Steps), Lower = -0.75, Upper = 1)]
sealed partial class Oscillator(int steps)
{
    int Steps => steps;

    [Objective]
    double Effort(Point push)
    {
        double tick = 10.0 / steps,
            position = 1,
            speed = 0,
            cost = 0;
        for (int t = 0; t < steps; t++)
        {
            (position, speed) = (
                position + tick * speed,
                speed + tick * ((1 - position * position) * speed - position + push[t])
            );
            cost += tick * (position * position + speed * speed + push[t] * push[t]);
        }
        return cost;
    }

    [Constraint(nameof(Steps))]
    void Slow(Point push, Span<double> rows)
    {
        double tick = 10.0 / steps,
            position = 1,
            speed = 0;
        for (int t = 0; t < steps; t++)
        {
            (position, speed) = (
                position + tick * speed,
                speed + tick * ((1 - position * position) * speed - position + push[t])
            );
            rows[t] = -0.4 - speed;
        }
    }
}

/// <summary>A chain of rigid links that hangs between two points: non-convex equalities, with a maximum as well as a minimum.</summary>
[Qep(nameof(Size))]
sealed partial class HangingChain(int links)
{
    int Links => links;

    int Size => 2 * (links - 1);

    public double[] Straight() => [.. Enumerable.Range(0, Size).Select(k => k % 2 == 0 ? (k / 2 + 1.0) / links : 0)];

    [Objective]
    public double Height(Point joints)
    {
        double sum = 0;
        for (int k = 1; k < Size; k += 2)
            sum += joints[k];
        return sum / links;
    }

    [Constraint(nameof(Links))]
    bool Rigid(Point joints, int link) => Squared(joints, link) == Math.Pow(1.5 / links, 2);

    double Squared(Point joints, int link)
    {
        double across = (link < links - 1 ? joints[2 * link] : 1) - (link > 0 ? joints[2 * link - 2] : 0);
        double up = (link < links - 1 ? joints[2 * link + 1] : 0) - (link > 0 ? joints[2 * link - 1] : 0);
        return across * across + up * up;
    }
}

/// <summary>Coupled double wells. 0 is a maximum, and every minimum has all its variables near 1 or −1.</summary>
[Qep(nameof(Size))]
sealed partial class Wells(int size)
{
    int Size => size;

    [Objective]
    double Energy(Point x)
    {
        double sum = 0;
        for (int k = 0; k < size; k++)
            sum += Math.Pow(x[k] * x[k] - 1, 2) + 0.05 * Math.Pow(x[k] - x[(k + 1) % size], 2);
        return sum;
    }
}
