using System.Collections.ObjectModel;

namespace HlsmMlNet.Networks;

/// <summary>A list of strings with value equality, so that a record that holds one compares by value.</summary>
internal sealed class NameList(IEnumerable<string> names) : ReadOnlyCollection<string>([.. names])
{
    public override bool Equals(object? obj) => obj is NameList other && this.SequenceEqual(other);

    public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);

    public override string ToString() => $"[{string.Join(", ", this)}]";
}
