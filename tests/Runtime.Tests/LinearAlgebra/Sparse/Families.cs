namespace QepGen.Tests.LinearAlgebra.Sparse;

/// <summary>The kinds of matrix that models give.</summary>
internal static class Families
{
    /// <summary>Unsymmetric in pattern, with a random permutation for its regularity and so mostly zeros on the diagonal.</summary>
    public static TestMatrix Scattered(Random random, int size, double perRow, int hubs = 0)
    {
        var matrix = new TestMatrix(size);
        int[] permutation = [.. Enumerable.Range(0, size)];
        random.Shuffle(permutation);
        for (int row = 0; row < size; row++)
            matrix.Add(row, permutation[row], 1 + random.NextDouble());
        for (int k = 0; k < perRow * size; k++)
            matrix.Add(random.Next(size), random.Next(size), Signed(random));
        for (int h = 0; h < hubs; h++)
        {
            int hub = random.Next(size);
            for (int k = random.Next(size); k > 0; k--)
                matrix.Add(hub, random.Next(size), Signed(random));
            for (int k = random.Next(size); k > 0; k--)
                matrix.Add(random.Next(size), hub, Signed(random));
        }
        return matrix.Build();
    }

    /// <summary>Diffusion with a drift on a grid.</summary>
    public static TestMatrix Grid(int side, int dimensions, double drift = 0.2)
    {
        var matrix = new TestMatrix((int)Math.Pow(side, dimensions));
        for (int k = 0; k < matrix.Size; k++)
        {
            matrix.Add(k, k, 2 * dimensions);
            for (int step = 1; step < matrix.Size; step *= side)
            {
                if (k / step % side > 0)
                    matrix.Add(k, k - step, -1 - drift);
                if (k / step % side < side - 1)
                    matrix.Add(k, k + step, -1 + drift);
            }
        }
        return matrix.Build();
    }

    /// <summary>Variables with this curvature, under a few constraints on them all.</summary>
    public static TestMatrix Bordered(Random random, int variables, int rows, double curvature, double softness)
    {
        var matrix = new TestMatrix(variables + rows);
        for (int k = 0; k < variables; k++)
        {
            matrix.Add(k, k, curvature * (1 + random.NextDouble()));
            for (int row = variables; row < matrix.Size; row++)
                matrix.Constrain(row, k, random.NextDouble());
        }
        matrix.Shift.AsSpan(variables).Fill(softness);
        return matrix.Build();
    }

    /// <summary>Players with a variable each period and an equality, who all read each period's lifted mean, which has a limit.</summary>
    public static TestMatrix Blocks(Random random, int players, int periods, double curvature, double softness)
    {
        int variables = players * periods;
        int limits = variables + players;
        int means = limits + periods;
        var matrix = new TestMatrix(means + periods);
        for (int k = 0; k < variables; k++)
        {
            matrix.Add(k, k, curvature * (1 + random.NextDouble()));
            matrix.Constrain(variables + k / periods, k, 1);
            matrix.Add(k, limits + k % periods, 1.0 / players);
            matrix.Add(k, means + k % periods, 0.3 + 0.1 * random.NextDouble());
            matrix.Add(means + k % periods, k, 1.0 / players);
        }
        for (int t = 0; t < periods; t++)
        {
            matrix.Add(limits + t, means + t, -1);
            matrix.Add(means + t, means + t, -1);
            matrix.Free[limits + t] = t % 3 == 0;
        }
        matrix.Shift.AsSpan(variables, players + periods).Fill(softness);
        return matrix.Build();
    }

    /// <summary>Optimal control: each step has a control, a lifted state that grows by this factor, and the state's adjoint.</summary>
    public static TestMatrix Chain(Random random, int steps, double growth)
    {
        var matrix = new TestMatrix(3 * steps);
        for (int t = 0; t < steps; t++)
        {
            int state = steps + t;
            int adjoint = 3 * steps - 1 - t;
            matrix.Add(t, t, 0.2);
            matrix.Add(t, adjoint, 0.1);
            matrix.Add(state, t, 0.1);
            matrix.Add(state, state, -1);
            matrix.Add(adjoint, state, random.NextDouble());
            matrix.Add(adjoint, adjoint, -1);
            if (t > 0)
                matrix.Add(state, state - 1, growth);
            if (t < steps - 1)
                matrix.Add(adjoint, adjoint - 1, growth);
        }
        return matrix.Build();
    }

    /// <summary>Flows of several goods on a grid of roads, whose costs read only the lifted totals. Each good has a redundant row.</summary>
    public static TestMatrix Network(Random random, int side, int goods, double curvature, double softness)
    {
        int nodes = side * side;
        List<(int From, int To)> roads = [];
        for (int node = 0; node < nodes; node++)
        {
            if (node % side > 0)
                roads.AddRange([(node, node - 1), (node - 1, node)]);
            if (node >= side)
                roads.AddRange([(node, node - side), (node - side, node)]);
        }
        int flows = goods * roads.Count;
        int totals = flows + goods * nodes;
        var matrix = new TestMatrix(totals + roads.Count);
        for (int road = 0; road < roads.Count; road++)
        {
            double slope = Math.Pow(10, -3 * random.NextDouble());
            matrix.Add(totals + road, totals + road, -1);
            for (int good = 0; good < goods; good++)
            {
                int flow = good * roads.Count + road;
                matrix.Constrain(flows + good * nodes + roads[road].From, flow, 1);
                matrix.Constrain(flows + good * nodes + roads[road].To, flow, -1);
                matrix.Add(flow, totals + road, slope);
                matrix.Add(totals + road, flow, 1);
                matrix.Shift[flow] = curvature;
                matrix.Free[flow] = random.Next(3) == 0;
            }
        }
        matrix.Shift.AsSpan(flows, goods * nodes).Fill(softness);
        return matrix.Build();
    }

    /// <summary>A saddle point with local constraints that move with the point, and of whose variables this share has no curvature.</summary>
    public static TestMatrix Saddle(
        Random random,
        int variables,
        int rows,
        double flatShare,
        double curvature,
        double softness
    )
    {
        var matrix = new TestMatrix(variables + rows);
        for (int k = 0; k < variables; k++)
        {
            matrix.Shift[k] = curvature;
            if (random.NextDouble() < flatShare)
                continue;
            matrix.Add(k, k, 1 + random.NextDouble());
            matrix.Add(k, Near(k), 0.5 * Signed(random));
        }
        for (int r = 0; r < rows; r++)
        {
            int own = (int)((long)r * variables / rows);
            matrix.Constrain(variables + r, own, 2);
            matrix.Constrain(variables + r, Near(own), Signed(random));
            matrix.Constrain(variables + r, Near(own), Signed(random));
            matrix.Add(variables + r, Near(own), 0.3 * Signed(random));
            matrix.Shift[variables + r] = softness;
        }
        return matrix.Build();

        int Near(int k) => (k + random.Next(1, 12)) % variables;
    }

    /// <summary>
    /// The symmetric matrix of a linear program near its solution. Some variables are free or far from their bounds and
    /// the others are on them, one column is dense, and every tenth row is the sum of the two before it.
    /// </summary>
    public static TestMatrix LateInterior(Random random, int variables, int rows, double regularization)
    {
        var matrix = new TestMatrix(variables + rows);
        double interiorShare = 0.2 + 0.6 * random.NextDouble();
        for (int k = 0; k < variables; k++)
        {
            double exponent = 8 + 12 * random.NextDouble();
            matrix.Shift[k] = regularization + Math.Pow(10, random.NextDouble() < interiorShare ? -exponent : exponent);
        }

        var terms = new List<(int Variable, double Slope)>[rows];
        for (int r = 0; r < rows; r++)
        {
            int near = r * variables / rows;
            terms[r] = r % 10 == 9 ? [.. terms[r - 1], .. terms[r - 2]] : [(0, 1)];
            while (terms[r].Count < 5)
                terms[r].Add(((near + random.Next(40)) % variables, Signed(random)));
            foreach ((int variable, double slope) in terms[r])
                matrix.AddPair(variables + r, variable, slope);
            matrix.Shift[variables + r] = -regularization;
        }
        return matrix.Build();
    }

    /// <summary>Factors of up to this many powers of ten either way.</summary>
    public static double[] Scales(Random random, int size, double decades) =>
        [.. Enumerable.Range(0, size).Select(_ => Math.Pow(10, decades * Signed(random)))];

    static double Signed(Random random) => 2 * random.NextDouble() - 1;
}
