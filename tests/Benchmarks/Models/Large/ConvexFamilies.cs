namespace QepGen.Benchmarks.Models.Large;

/// <summary>Convex models with about as many variables as are asked for.</summary>
internal static class ConvexFamilies
{
    const double Unlimited = double.PositiveInfinity;

    /// <summary>
    /// An LP: three products go from depots to the towns of a grid, over roads whose capacity they share. A town can also buy
    /// locally, at a high price.
    /// </summary>
    public static ConvexProgram Freight(int size)
    {
        const int Products = 3;
        const int TownsPerDepot = 7;
        const double DepotOutput = 12;
        const double LocalPrice = 50;

        // For each product, a town has one supply and about four roads out.
        int side = SideOfSquare(size / (5 * Products));
        int towns = side * side;
        var program = new ConvexProgram();
        var arrivals = new List<Term>[Products * towns];
        for (int i = 0; i < arrivals.Length; i++)
        {
            int supply =
                i % TownsPerDepot == 0
                    ? program.AddVariable(0, DepotOutput, price: Data.Spread(i, 2, 1, 3))
                    : program.AddVariable(0, Unlimited, LocalPrice);
            arrivals[i] = [new(supply, 1)];
        }

        (int From, int To)[] roads = [.. Neighbors(side), .. Neighbors(side).Select(road => (road.To, road.From))];
        foreach ((int road, (int from, int to)) in roads.Index())
        {
            var loads = new Term[Products];
            for (int product = 0; product < Products; product++)
            {
                int load = program.AddVariable(0, Unlimited, price: Data.Spread(Products * road + product, 3, 1, 4));
                arrivals[product * towns + from].Add(new(load, -1));
                arrivals[product * towns + to].Add(new(load, 1));
                loads[product] = new(load, 1);
            }
            double capacity = Data.Spread(road, 5, 1.5, 5);
            program.Inequalities.Add(new Form(loads, -capacity));
        }

        double[] demands = Data.Column(arrivals.Length, 7, 0.5, 1.5);
        program.Equalities.AddRange(arrivals.Zip(demands, (terms, demand) => new Form([.. terms], -demand)));
        return program;
    }

    /// <summary>
    /// A QP: a day of a grid of regions, each with a thermal plant that ramps slowly and a reservoir. Lines between neighbours
    /// have a limit and a quadratic cost.
    /// </summary>
    public static ConvexProgram Reservoirs(int size)
    {
        const int Hours = 24;
        const double LineLimit = 0.6;

        // In each hour a region has an output, a release, a level and about two lines.
        int side = SideOfSquare(size / (5 * Hours));
        var program = new ConvexProgram();
        List<Term>[][] supplies =
        [
            .. Enumerable.Range(0, side * side).Select(region => AddRegion(program, region, Hours)),
        ];
        for (int hour = 0; hour < Hours; hour++)
        {
            foreach ((int from, int to) in Neighbors(side))
            {
                int flow = program.AddVariable(-LineLimit, LineLimit);
                program.Squares.Add(new Form([new(flow, 1)]));
                supplies[from][hour].Add(new(flow, -1));
                supplies[to][hour].Add(new(flow, 1));
            }

            double profile = 1 + 0.4 * Math.Sin(2 * Math.PI * hour / Hours);
            for (int region = 0; region < supplies.Length; region++)
            {
                double demand = profile * Data.Spread(region, 7, 0.7, 1.5);
                program.Equalities.Add(new Form([.. supplies[region][hour]], -demand));
            }
        }
        return program;
    }

    /// <summary>
    /// A QP with bounds alone: the least Dirichlet energy of a field that is 0 round a cube and lies above a wavy obstacle.
    /// The factors of a three-dimensional grid have much fill.
    /// </summary>
    public static ConvexProgram Cube(int size)
    {
        int side = (int)Math.Ceiling(Math.Cbrt(size));
        int[] strides = [1, side, side * side];
        var program = new ConvexProgram();
        for (int node = 0; node < side * side * side; node++)
        {
            // Heights grow with the side, so that the differences between neighbours do not shrink with the mesh.
            double obstacle = -0.1 * side;
            foreach (int stride in strides)
            {
                int position = node / stride % side;
                double fraction = (position + 1.0) / (side + 1);
                obstacle += 0.3 * side * fraction * (1 - fraction) * (1 + 0.5 * Math.Sin(11 * fraction)) - 0.01 * side;
                program.Squares.Add(new Form(position == 0 ? [new(node, 1)] : [new(node, 1), new(node - stride, -1)]));
                if (position == side - 1)
                    program.Squares.Add(new Form([new(node, 1)]));
            }
            program.AddVariable(obstacle, Unlimited);
        }
        return program;
    }

    /// <summary>
    /// A Fisher market with linear utilities, as the programme of Eisenberg and Gale. Each buyer values eight goods near their
    /// place on a ring, and there is one unit of each good.
    /// </summary>
    public static ConvexProgram Bazaar(int size)
    {
        const int GoodsPerBuyer = 8;
        const int BuyersPerGood = 4;

        // A buyer's j-th good is among the j-th group of this many, so that no good is chosen twice.
        const int Spacing = 5;

        int buyers = Math.Max(1, size / GoodsPerBuyer);
        int goods = Math.Max(GoodsPerBuyer * Spacing, buyers / BuyersPerGood);
        var program = new ConvexProgram();
        List<(int Good, Term Share)> sales = [];
        for (int buyer = 0; buyer < buyers; buyer++)
        {
            var utility = new Term[GoodsPerBuyer];
            for (int j = 0; j < GoodsPerBuyer; j++)
            {
                int share = program.AddVariable(0, Unlimited, guess: 0.01);
                int good = (buyer / BuyersPerGood + Spacing * j + (int)Data.Spread(share, 2, 0, Spacing)) % goods;
                utility[j] = new(share, Data.Spread(share, 3, 1, 6));
                sales.Add((good, new(share, 1)));
            }
            program.Utilities.Add(new Form(utility));
            program.Budgets.Add(Data.Spread(buyer, 5, 1, 3));
        }
        foreach (IEnumerable<Term> shares in sales.GroupBy(sale => sale.Good, sale => sale.Share))
            program.Inequalities.Add(new Form([.. shares], -1));
        return program;
    }

    /// <summary>Adds a region's plant and reservoir, and returns what they supply in each hour.</summary>
    static List<Term>[] AddRegion(ConvexProgram program, int region, int hours)
    {
        const double MostOutput = 3;
        const double MostRamp = 0.2;
        const double MostRelease = 1;
        const double MostLevel = 3;

        double inflow = Data.Spread(region, 5, 0.1, 0.6);
        int[] outputs = AddSeries(MostOutput, price: Data.Spread(region, 2, 10, 40));
        int[] releases = AddSeries(MostRelease, price: 0);
        int[] levels = AddSeries(MostLevel, price: 0);
        for (int hour = 0; hour < hours; hour++)
        {
            // The day repeats, and water that does not fit is spilled.
            int before = (hour + hours - 1) % hours;
            program.Squares.Add(new Form([new(outputs[hour], Data.Spread(region, 3, 1, 3))]));
            program.Inequalities.Add(new Form([new(outputs[hour], 1), new(outputs[before], -1)], -MostRamp));
            program.Inequalities.Add(new Form([new(outputs[hour], -1), new(outputs[before], 1)], -MostRamp));
            program.Inequalities.Add(
                new Form([new(levels[hour], 1), new(levels[before], -1), new(releases[hour], 1)], -inflow)
            );
        }
        return [.. outputs.Zip(releases, (output, release) => new List<Term> { new(output, 1), new(release, 1) })];

        int[] AddSeries(double most, double price) =>
            [.. Enumerable.Range(0, hours).Select(_ => program.AddVariable(0, most, price))];
    }

    static int SideOfSquare(int nodes) => Math.Max(2, (int)Math.Round(Math.Sqrt(nodes)));

    /// <summary>Each pair of adjacent nodes of a square grid, once.</summary>
    static IEnumerable<(int From, int To)> Neighbors(int side)
    {
        for (int node = 0; node < side * side; node++)
        {
            if (node % side > 0)
                yield return (node - 1, node);
            if (node >= side)
                yield return (node - side, node);
        }
    }
}
