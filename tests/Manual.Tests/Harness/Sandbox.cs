using System.Diagnostics;
using System.Text;

namespace QepGen.Manual.Tests;

internal sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>An empty folder in which programs run as processes of their own, as a user's do.</summary>
internal sealed class Sandbox : IDisposable
{
    static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    public string Folder { get; } = Directory.CreateTempSubdirectory("qepgen-").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public async Task<Outcome> Run(string assembly, params string[] arguments)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(dotnet, [assembly, .. arguments])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" },
        };
        using Process process = Process.Start(start)!;
        using var deadline = new CancellationTokenSource(Patience);
        using CancellationTokenRegistration stop = deadline.Token.Register(process.Kill);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.False(deadline.IsCancellationRequested, $"The program did not end within {Patience}.");
        return new(process.ExitCode, (await output).ReplaceLineEndings("\n"), await errors);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
