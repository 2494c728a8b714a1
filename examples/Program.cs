using Examples;

(string Name, Action Run, string About)[] examples =
[
    ("paper", Paper.Run, "the nine problems of Bueno, Haeser, Lara and Rojas, beside their tables (the default)"),
    ("market", Market.Run, "an electricity oligopoly under a rising carbon price, with sensitivities"),
    ("permits", Permits.Run, "the price of an emission permit over 100,000 scenarios, on all cores"),
    ("traffic", Traffic.Run, "a Wardrop equilibrium in which a new road slows everyone down"),
    ("charging", Charging.Run, "2,000 electric cars that share a transformer"),
    ("driving", Driving.Run, "three cars at a merge, replanned at every tick"),
    ("superconductor", Superconductor.Run, "a quasi-variational inequality: magnetic hysteresis"),
    ("takeoff", Takeoff.Run, "a game with three equilibria, all found and verified"),
];

string[] wanted = args is [] ? ["paper"] : args;
bool help = wanted.Any(word => word is "--help" or "-h");
if (!help && wanted is [string name] && examples.FirstOrDefault(example => example.Name == name).Run is { } run)
{
    run();
    return 0;
}

TextWriter output = help ? Console.Out : Console.Error;
if (!help)
    output.WriteLine($"There is no example named '{string.Join(' ', wanted)}'.\n");
output.WriteLine("Usage: dotnet run --project examples -- NAME\n");
foreach (var example in examples)
    output.WriteLine($"  {example.Name, -16}{example.About}");
output.WriteLine($"\nPlots are saved as SVG files in ./{Chart.Folder}.");
return help ? 0 : 2;
