using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace QepGen.Benchmarks.Harness;

/// <summary>A program to run in a process of its own.</summary>
internal sealed class Command(string program, params string[] arguments)
{
    static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public Dictionary<string, string> Variables { get; } =
        new()
        {
            ["OPENBLAS_NUM_THREADS"] = "1",
            ["OMP_NUM_THREADS"] = "1",
            ["OMP_THREAD_LIMIT"] = "1",
            ["RAYON_NUM_THREADS"] = "1",
            ["DOTNET_CLI_UI_LANGUAGE"] = "en",
        };

    /// <summary>What to do if it fails.</summary>
    public string Advice { get; init; } = "";

    public static Command Dotnet(params string[] arguments) =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments);

    /// <summary>This program again.</summary>
    public static Command Self(params string[] arguments) =>
        Dotnet([Assembly.GetExecutingAssembly().Location, .. arguments]);

    /// <summary>Each line that it prints, as numbers.</summary>
    public double[][] Numbers(string input = "")
    {
        string[] lines = Run(input).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => Array.ConvertAll(line.Split(' '), ParseNumber))];
    }

    /// <summary>Runs it to its end, and returns what it printed. A failure ends the benchmark.</summary>
    public string Run(string input = "")
    {
        using Process process = Start(redirect: true);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        if (input != "")
            process.StandardInput.Write(input);
        process.StandardInput.Close();

        bool hasEnded = process.WaitForExit(Patience);
        if (!hasEnded)
            process.Kill(entireProcessTree: true);
        string commandLine = $"{program} {string.Join(' ', arguments)}";
        string fault = hasEnded ? "failed" : "took too long";
        Check.That(
            hasEnded && process.ExitCode == 0,
            $"{commandLine} {fault}.\n{output.Result}{errors.Result}{Advice}"
        );
        return output.Result;
    }

    /// <summary>Lets it write to the console. False if it fails.</summary>
    public bool RunInConsole()
    {
        using Process process = Start(redirect: false);
        process.WaitForExit();
        return process.ExitCode == 0;
    }

    // C writes inf and nan in its own way.
    static double ParseNumber(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    Process Start(bool redirect)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = redirect,
            RedirectStandardOutput = redirect,
            RedirectStandardError = redirect,
        };
        foreach ((string name, string value) in Variables)
            start.Environment[name] = value;
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception cause)
        {
            throw new InvalidOperationException($"{program} could not be started. {Advice}", cause);
        }
    }
}
