namespace QepGen.Benchmarks.Harness;

/// <summary>A console project with the SDK's defaults, which uses the library and the generator that this program was built with.</summary>
internal sealed class UserProject : IDisposable
{
    readonly Folder folder = new();

    /// <param name="program">The text of its Program.cs.</param>
    /// <param name="sources">Files of this project to compile too.</param>
    public UserProject(string program, params string[] sources)
    {
        File.WriteAllText(folder["Program.cs"], program);
        foreach (string source in sources)
            File.Copy(Checkout.Source(source), folder[Path.GetFileName(source)]);
        File.WriteAllText(
            folder["User.csproj"],
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <InvariantGlobalization>true</InvariantGlobalization>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{typeof(Solver).Assembly.Location}" />
                <Analyzer Include="{Checkout.Generator}" />
                <Using Include="System.ReadOnlySpan&lt;double&gt;" Alias="Point" />
              </ItemGroup>
            </Project>
            """
        );
    }

    public string Root => folder.Root;

    /// <summary>Runs what was built.</summary>
    public Command Program => Command.Dotnet(folder["built/User.dll"]);

    /// <summary>Builds with a compiler that has just started, and returns the log.</summary>
    public string Build(params string[] options) =>
        Command
            .Dotnet(["build", Root, "-c", "Release", "-o", folder["built"], "--disable-build-servers", .. options])
            .Run();

    /// <summary>Compiles ahead of time, and returns the command that runs the result.</summary>
    public Command PublishNative()
    {
        string[] options = ["--use-current-runtime", "--disable-build-servers", "-p:PublishAot=true"];
        Command.Dotnet(["publish", Root, "-o", folder["native"], .. options]).Run();
        return new(folder["native/User"]);
    }

    public void Dispose() => folder.Dispose();
}
