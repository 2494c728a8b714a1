namespace QepGen.Generator.Lowering;

/// <summary>Methods that only check or print their arguments. No value comes back through them, so they may see active ones.</summary>
internal static class Assertions
{
    public static bool Lower(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        if (call.Operation.TargetMethod is not { IsStatic: true, ReturnsVoid: true })
            return false;

        PassiveSummary summary = pass.Expressions.SummarizeWithOperands(call.Operation, allowsActive: true);
        pass.Passive.EmitPredicated(summary, transcriber => transcriber.Transcribe(call.Operation.Syntax));
        return true;
    }
}
