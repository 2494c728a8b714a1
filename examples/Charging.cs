// Each of 2,000 drivers charges a car overnight as cheaply as they can. The price rises with the load, and all share
// one transformer, whose multipliers are the congestion charge that keeps it within its rating. The data is invented.
using QepGen;

namespace Examples;

/// <summary>Plugged in from slot <paramref name="Arrives"/> until slot <paramref name="Leaves"/>. Energy is in kWh and power in kW.</summary>
sealed record Car(int Arrives, int Leaves, double Energy, double Power);

[Qep(nameof(Size), Lower = 0)]
sealed partial class Charging(Car[] cars)
{
    // Hourly slots from 16:00 to 08:00. Loads are in MW and prices in cents a kWh.
    const int Slots = 16,
        FirstHour = 16;
    const double Rating = 6,
        PricePerMegawatt = 0.6,
        BatteryWear = 0.25;
    static readonly double[] Homes = [3.6, 4.4, 5.1, 5.3, 5.0, 4.4, 3.7, 3.0, 2.5, 2.2, 2.0, 2.0, 2.1, 2.5, 3.3, 4.0];
    static readonly double[] Wholesale = [13, 15, 17, 17, 15, 13, 12, 11, 9.5, 8, 7, 7, 7.5, 9, 11.5, 14];

    int Drivers => cars.Length;
    int Size => Drivers * Slots;

    static Range Night(int driver) => (driver * Slots)..((driver + 1) * Slots);

    [Aggregate(Slots)]
    double Load(ReadOnlySpan<double> power, int slot)
    {
        double kilowatts = 0;
        for (int driver = 0; driver < Drivers; driver++)
            kilowatts += power[driver * Slots + slot];
        return Homes[slot] + kilowatts / 1000;
    }

    [Players(nameof(Drivers), Owns = nameof(Night))]
    double Cost(ReadOnlySpan<double> power, int driver)
    {
        double cents = 0;
        for (int slot = 0; slot < Slots; slot++)
        {
            double drawn = power[driver * Slots + slot];
            cents += (Wholesale[slot] + PricePerMegawatt * Load(power, slot) + BatteryWear * drawn) * drawn;
        }
        return cents;
    }

    [Constraint(nameof(Drivers), Of = nameof(Cost), Equality = true)]
    double Shortfall(ReadOnlySpan<double> power, int driver)
    {
        double missing = cars[driver].Energy;
        foreach (double drawn in power[Night(driver)])
            missing -= drawn;
        return missing;
    }

    [Constraint(Slots)]
    bool Transformer(ReadOnlySpan<double> power, int slot) => Load(power, slot) <= Rating;

    [Bounds]
    void Sockets(Span<double> lower, Span<double> upper)
    {
        upper.Clear();
        for (int driver = 0; driver < Drivers; driver++)
            upper[Night(driver)][cars[driver].Arrives..cars[driver].Leaves].Fill(cars[driver].Power);
    }

    public static void Run()
    {
        var random = new Random(1);
        Car[] cars =
        [
            .. Enumerable
                .Range(0, 2000)
                .Select(_ => new Car(
                    random.Next(1, 4) + random.Next(0, 3),
                    random.Next(14, 17),
                    5 + 18 * random.NextDouble(),
                    random.Next(3) == 0 ? 11 : 3.7
                )),
        ];
        var street = new Charging(cars);

        int bar = 0;
        void Show(Iteration iteration)
        {
            for (; bar < 40 * iteration.Progress; bar++)
                Console.Error.Write('#');
        }

        Console.Error.Write("Solving ");
        Solution solution = street.Solve(options: new() { OnIteration = Show });
        Console.Error.WriteLine();
        if (solution.Status != SolveStatus.Solved)
            throw new InvalidOperationException(solution.Message);
        Console.WriteLine($"{solution.X.Length:N0} unknowns. {solution.Message}\n");

        // For comparison: everyone charges at full power as soon as they arrive.
        double[] atOnce =
        [
            .. cars.SelectMany(car =>
                Enumerable
                    .Range(-car.Arrives, Slots)
                    .Select(hours => hours < 0 ? 0 : Math.Clamp(car.Energy - hours * car.Power, 0, car.Power))
            ),
        ];
        double[] charge = solution.MultipliersOf(nameof(Transformer));

        Console.WriteLine(" hour  homes (MW)  on arrival (MW)  equilibrium (MW)  congestion charge (c/kWh)");
        for (int slot = 0; slot < Slots; slot++)
            Console.WriteLine(
                $"{Clock(slot)}{Homes[slot], 12:F3}{street.Load(atOnce, slot), 17:F3}{street.Load(solution.X, slot), 18:F3}{charge[slot] / 1000, 27:F3}"
            );

        new Chart("2,000 selfish drivers fill the night's valley", "time", "load on the transformer (MW)")
            .Layer("homes", Steps(slot => Homes[slot]))
            .Layer("equilibrium", Steps(slot => street.Load(solution.X, slot) - Homes[slot]))
            .Line("on arrival", Steps(slot => street.Load(atOnce, slot)))
            .Guide("rating", Steps(_ => Rating))
            .LabelAcross(2, Clock)
            .Save("charging");
    }

    static string Clock(double slot) => $"{(FirstHour + slot) % 24:00}:00";

    static IEnumerable<(double, double)> Steps(Func<int, double> level) =>
        Enumerable.Range(0, 2 * Slots).Select(k => (Math.Ceiling(k / 2.0), level(k / 2)));
}
