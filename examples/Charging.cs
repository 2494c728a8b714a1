// Each of 2,000 drivers charges a car overnight as cheaply as they can. The price rises with the load, and all share
// one transformer, whose multipliers are the congestion charge that keeps it within its rating. The data is invented.
using QepGen;

namespace Examples;

/// <summary>Plugged in from slot <paramref name="Arrives"/> until slot <paramref name="Leaves"/>. Energy is in kWh and power in kW.</summary>
sealed record Car(int Arrives, int Leaves, double Energy, double Power);

/// <summary>The power that each driver draws in each slot.</summary>
sealed record Night(double[][] Power);

[Qep(Lower = 0)]
sealed partial class Charging(Car[] cars)
{
    // Hourly slots from 16:00 to 08:00. Loads are in MW and prices in cents a kWh.
    const int Slots = 16;
    const int FirstHour = 16;
    const double Rating = 6;
    const double PricePerMegawatt = 0.6;
    const double BatteryWear = 0.25;
    static readonly double[] Homes = [3.6, 4.4, 5.1, 5.3, 5.0, 4.4, 3.7, 3.0, 2.5, 2.2, 2.0, 2.0, 2.1, 2.5, 3.3, 4.0];
    static readonly double[] Wholesale = [13, 15, 17, 17, 15, 13, 12, 11, 9.5, 8, 7, 7, 7.5, 9, 11.5, 14];

    int Drivers => cars.Length;

    [Variables]
    Night Unplugged() => new([.. cars.Select(_ => new double[Slots])]);

    [Aggregate(Slots)]
    static double Load(Night x, int slot) => Homes[slot] + x.Power.Sum(drawn => drawn[slot]) / 1000;

    static double Price(Night x, int slot) => Wholesale[slot] + PricePerMegawatt * Load(x, slot);

    [Players(nameof(Drivers)), Chooses(nameof(Night.Power))]
    static double Cost(Night x, int driver) =>
        x.Power[driver].Select((drawn, slot) => (Price(x, slot) + BatteryWear * drawn) * drawn).Sum();

    [Constraint(nameof(Drivers), Of = nameof(Cost))]
    bool Charged(Night x, int driver) => cars[driver].Energy == x.Power[driver].Sum();

    [Constraint(Slots)]
    static bool Transformer(Night x, int slot) => Load(x, slot) <= Rating;

    [Bounds]
    void Sockets(Night lower, Night upper)
    {
        foreach ((Car car, double[] most) in cars.Zip(upper.Power))
        {
            for (int slot = 0; slot < Slots; slot++)
                most[slot] = car.Arrives <= slot && slot < car.Leaves ? car.Power : 0;
        }
    }

    /// <summary>For comparison: a driver who charges at full power from the moment of arrival.</summary>
    static double[] OnArrival(Car car) =>
        [
            .. Enumerable
                .Range(-car.Arrives, Slots)
                .Select(hours => hours < 0 ? 0 : Math.Clamp(car.Energy - hours * car.Power, 0, car.Power)),
        ];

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
        Solution<Night> solution = street.Solve(options: new() { OnIteration = Show });
        Console.Error.WriteLine();
        if (solution.Status != SolveStatus.Solved)
            throw new InvalidOperationException(solution.Message);
        Console.WriteLine($"{solution.X.Length:N0} unknowns. {solution.Message}\n");

        var atOnce = new Night([.. cars.Select(OnArrival)]);
        double[] charge = solution.MultipliersOf(nameof(Transformer));

        Console.WriteLine(" hour  homes (MW)  on arrival (MW)  equilibrium (MW)  congestion charge (c/kWh)");
        for (int slot = 0; slot < Slots; slot++)
            Console.WriteLine(
                $"{Clock(slot)}{Homes[slot], 12:F3}{Load(atOnce, slot), 17:F3}{Load(solution.Value, slot), 18:F3}{charge[slot] / 1000, 27:F3}"
            );

        new Chart("2,000 selfish drivers fill the night's valley", "time", "load on the transformer (MW)")
            .Layer("homes", Steps(slot => Homes[slot]))
            .Layer("equilibrium", Steps(slot => Load(solution.Value, slot) - Homes[slot]))
            .Line("on arrival", Steps(slot => Load(atOnce, slot)))
            .Guide("rating", Steps(_ => Rating))
            .LabelAcross(2, Clock)
            .Save("charging");
    }

    static string Clock(double slot) => $"{(FirstHour + slot) % 24:00}:00";

    static IEnumerable<(double, double)> Steps(Func<int, double> level) =>
        Enumerable.Range(0, 2 * Slots).Select(k => (Math.Ceiling(k / 2.0), level(k / 2)));
}
