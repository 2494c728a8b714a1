// Named variables in collections and behind private members, which trimming or an older runtime could break.
// This file is compiled beside the README's game, and prints one line before it.
using System.Runtime.CompilerServices;
using QepGen;

sealed record Grower(string Name, double Cost);

sealed record Field([Variable(Lower = 0)] double[] Crop);

sealed class Season(Dictionary<Grower, Field> fields)
{
    public Dictionary<Grower, Field> Fields { get; } = fields;

    public double Price { get; private set; }
}

[Qep]
sealed partial class Harvest(Grower[] growers)
{
    [Parameter]
    public double Demand { get; set; } = 17;

    [Variables]
    Season Fallow() => new(growers.ToDictionary(grower => grower, _ => new Field(new double[2])));

    [Players(nameof(growers), Maximize = true), Chooses(nameof(Season.Fields))]
    double Profit(Season x, Grower grower) => x.Fields[grower].Crop.Sum(crop => (x.Price - grower.Cost - crop) * crop);

    [Condition(nameof(Season.Price))]
    bool Clears(Season x) => growers.Sum(grower => x.Fields[grower].Crop.Sum()) >= Demand - x.Price;

    // Each grower supplies price − cost, so 2 × price − 4 = demand − price.
    [ModuleInitializer]
    internal static void Run()
    {
        Grower cheap = new("cheap", 1);
        Solver<Season> solver = new Harvest([cheap, new("dear", 3)]).CreateSolver();
        Solution<Season> solution = solver.Solve();
        double crop = solution.Value.Fields[cheap].Crop[1];
        double slope = solver.Sensitivity(solution, nameof(Demand)).Value.Price;
        Console.WriteLine($"price {solution.Value.Price:F2}, crop {crop:F2}, slope {slope:F2}");
    }
}
