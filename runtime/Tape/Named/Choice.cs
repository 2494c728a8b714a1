using System.ComponentModel;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>Gives the variables of one member of the point to the instances of a method.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public class Choice
{
    /// <summary>A single player takes the whole member, and each instance of a condition one variable.</summary>
    /// <param name="method">The method's position in the model.</param>
    /// <param name="member">The member's position in the point.</param>
    public Choice(int method, int member)
    {
        Method = method;
        Member = member;
    }

    internal int Method { get; }

    internal int Member { get; }

    /// <summary>Records the variables of the instance just begun. The instances come in order.</summary>
    internal virtual void Record(Recorder recorder, int instance)
    {
        NamedPoint point = recorder.Model.Point!;
        int first = point.First(Member);
        if (recorder.Model.Methods[Method].IsCondition)
            recorder.Choose(first + instance, first + instance + 1);
        else
            recorder.Choose(first, point.First(Member + 1));
    }
}
