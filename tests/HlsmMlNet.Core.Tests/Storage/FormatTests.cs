using System.Buffers.Binary;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Core.Tests.Storage;

public class FormatTests
{
    private static readonly byte[] Saved = Simulate
        .Dynamic(8, 4, regimes: 2)
        .Fit(new() { Rank = 2, MaximumIterations = 5 })
        .Bytes();

    [Theory]
    [InlineData((int)Symmetry.General)]
    [InlineData((int)Symmetry.Directed)]
    [InlineData((int)Symmetry.Undirected)]
    [InlineData((int)Symmetry.Hypergraph)]
    public void A_model_comes_back_whole(int symmetry)
    {
        LatentSpaceModel model = Fits.Small(
                (Symmetry)symmetry,
                new()
                {
                    Rank = 2,
                    Link = LinkFunction.Probit,
                    LinkScale = 0.7,
                }
            ),
            loaded = Load(model.Bytes());
        Assert.Equal(model.Bytes(), loaded.Bytes());
        Assert.Equal(model.Cells().Select(model.Score), model.Cells().Select(loaded.Score));
        Assert.Equal(model.Summary.Path, loaded.Summary.Path);
        Assert.Equal(model.TopLinks(), loaded.TopLinks());
    }

    [Fact]
    public void Every_truncation_and_every_changed_byte_is_refused()
    {
        var random = new Random(1);
        for (int at = 0; at < Saved.Length; at++)
        {
            byte[] changed = [.. Saved];
            changed[at] ^= (byte)random.Next(1, 256);
            Assert.Throws<InvalidDataException>(() => Load(changed));
            Refusal.Names<InvalidDataException>(() => Load(Saved[..at]), "truncated");
        }
    }

    [Fact]
    public void A_newer_format_is_refused_by_its_version()
    {
        byte[] newer = [.. Saved];
        BinaryPrimitives.WriteInt32LittleEndian(newer.AsSpan(8), 99);
        Refusal.Names<InvalidDataException>(() => Load(newer), "version 99", "Upgrade");
    }

    [Fact]
    public void Sizes_that_the_file_cannot_hold_are_refused_even_under_a_good_checksum()
    {
        using var reader = new BinaryReader(new MemoryStream(Saved[12..^8]));
        string header = reader.ReadString().Replace("\"Nodes\":8", "\"Nodes\":2000000000", StringComparison.Ordinal);
        using var forged = new MemoryStream();
        HlsmMlNet.Storage.Envelope.Write(forged, writer => writer.Write(header));
        Refusal.Names<InvalidDataException>(() => Load(forged.ToArray()), "claims more data");
    }

    private static LatentSpaceModel Load(byte[] bytes) => LatentSpaceModel.Load(new MemoryStream(bytes));
}
