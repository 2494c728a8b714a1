// A maker of hydrogen lorries and a builder of filling stations each choose how much to invest. Either investment pays
// only once the other is large enough, so the market can stay small or take off. The data is invented.
using QepGen;

namespace Examples;

readonly record struct Investment(double Lorries, double Stations);

[Qep(Lower = 0, Upper = 10)]
sealed partial class Takeoff
{
    public static double LorryReturn(double stations) => 0.6 + 8 / (1 + Math.Exp(4.5 - stations));

    public static double StationReturn(double lorries) => 0.4 + 8.5 / (1 + Math.Exp(0.9 * (5 - lorries)));

    [Player(nameof(Investment.Lorries), Maximize = true)]
    static double Maker(Investment x) => LorryReturn(x.Stations) * x.Lorries - x.Lorries * x.Lorries / 2;

    [Player(nameof(Investment.Stations), Maximize = true)]
    static double Builder(Investment x) => StationReturn(x.Lorries) * x.Stations - x.Stations * x.Stations / 2;

    public static void Run()
    {
        Solver<Investment> solver = new Takeoff().CreateSolver();
        Equilibria<Investment> found = solver.FindAll(starts: 50);

        Console.WriteLine("lorries  stations  maker's profit  builder's profit  verified");
        foreach (Solution<Investment> solution in found)
        {
            Investment x = solution.Value;
            Console.WriteLine(
                $"{x.Lorries, 7:F4}{x.Stations, 10:F4}{Maker(x), 16:F3}{Builder(x), 18:F3}{solver.Verify(solution).IsEquilibrium, 10}"
            );
        }

        // With these costs, each player's best response equals the return on their investment.
        double[] levels = [.. Enumerable.Range(0, 101).Select(k => k / 10.0)];
        new Chart(
            "Three equilibria: stagnation, a tipping point, take-off",
            "investment in lorries",
            "investment in stations"
        )
            .Line("maker's best response", levels.Select(stations => (LorryReturn(stations), stations)))
            .Line("builder's best response", levels.Select(lorries => (lorries, StationReturn(lorries))))
            .Dots("equilibria", found.Select(solution => (solution.Value.Lorries, solution.Value.Stations)))
            .Save("takeoff");
    }
}
