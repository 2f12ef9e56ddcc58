using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Uncertainty;

/// <summary>The Fisher information of each row of one table, as a weighted sum over some of its cells.</summary>
internal interface IRowInformation
{
    /// <summary>The weights that some typical scores put on a row.</summary>
    IEnumerable<Matrix> Contexts { get; }

    /// <summary>An id's cells: their scores' weights on the directions of a basis, which is always the same, and the information of each.</summary>
    IEnumerable<(Matrix Design, float[] Information)> Of(int index, Matrix basis);
}

/// <summary>For a three-way model, from one sample of partners and from how much was seen of each id. It needs none of the edges.</summary>
internal sealed class PartnerInformation : IRowInformation
{
    private readonly Fitted fit;
    private readonly Matrix rows;
    private readonly (Exposures Seen, PartnerSample Partners)[] roles;
    private Matrix[]? designs;

    public PartnerInformation(Fitted fit, Exposures[] exposures, int table)
    {
        (this.fit, rows) = (fit, fit.Parameters.Table(table));
        var (layout, scorer) = (fit.Parameters.Layout, new Scorer(fit.Parameters));
        roles =
        [
            .. from mode in layout.Shape.AllModes
            where layout.Modes[mode].Table == table && (mode == 0 || mode >= layout.Shape.SymmetricModes)
            select (exposures[mode], PartnerSample.Draw(scorer, layout, exposures, mode, new(mode))),
        ];
    }

    public IEnumerable<Matrix> Contexts => roles.Select(role => role.Partners.Features);

    public IEnumerable<(Matrix Design, float[] Information)> Of(int index, Matrix basis)
    {
        float[] Information((Exposures Seen, PartnerSample Partners) role) =>
            [
                .. role.Partners.Constants.Select(
                    (constant, at) =>
                        (float)(
                            role.Seen.Cells[index]
                            * role.Partners.Shares[at]
                            * fit.RawInformation(constant + Vectors.Dot(role.Partners.Features[at], rows[index]))
                        )
                ),
            ];
        designs ??= [.. Contexts.Select(features => features.TimesTranspose(basis))];
        return designs.Zip(roles.Select(Information));
    }
}

/// <summary>For tuples and whole hyperedges, from the id's own edges. Their cells are too many for a sample of partners to find the likely ones.</summary>
internal sealed class EdgeInformation : IRowInformation
{
    private const int TypicalEdges = 1024,
        MostOwnEdges = 2048;

    private readonly Fitted fit;
    private readonly EdgeScorer scorer;
    private readonly EdgeList edges;
    private readonly int table;
    private readonly ILookup<int, (int Edge, int Place)> byId;

    public EdgeInformation(Fitted fit, EdgeScorer scorer, EdgeList edges, int table)
    {
        (this.fit, this.scorer, this.edges, this.table) = (fit, scorer, edges, table);
        byId = Ends(edges).ToLookup(end => edges[end.Edge][end.Place]);
    }

    public IEnumerable<Matrix> Contexts =>
        edges.Draw(TypicalEdges, 0) is var some ? [Features(some, [.. Ends(some).Take(4 * TypicalEdges)])] : [];

    /// <summary>The information that the softmax, or the likelihood, has in an edge and in the non-edges that it stands for.</summary>
    public static double OfEdge(Fitted fit, double rawScore, float value)
    {
        // An edge stands for 1 / mean cells. A fitted one looks likelier than it is, so its mean is kept away from 1.
        const double LikeliestEdge = 0.9;
        if (fit.Summary.Contests || fit.Values == EdgeValues.Real)
            return fit.Summary.Contests ? value / fit.Scale.Unit : fit.RawInformation(rawScore);
        double mean = Math.Max(fit.Family.Mean((fit.Calibration.Slope * rawScore) + fit.Calibration.Intercept), 1e-12);
        mean = fit.Values is null ? Math.Min(mean, LikeliestEdge) : mean;
        return Math.Pow(fit.Calibration.Slope, 2) * fit.Information(mean) * value / fit.Scale.Unit / mean;
    }

    public IEnumerable<(Matrix Design, float[] Information)> Of(int index, Matrix basis)
    {
        int stride = 1 + (byId[index].Count() / MostOwnEdges);
        (int Edge, int Place)[] own = [.. byId[index].Where((_, at) => at % stride == 0)];
        float[] information = Array.ConvertAll(
            own,
            end => (float)(stride * OfEdge(fit, scorer.Score(edges[end.Edge]), edges.ValueAt(end.Edge)))
        );
        var design = new Matrix(own.Length, basis.Rows);
        Products.AddDots(Features(edges, own), basis, design);
        return own.Length == 0 ? [] : [(design, information)];
    }

    private IEnumerable<(int Edge, int Place)> Ends(EdgeList some) =>
        from edge in Enumerable.Range(0, some.Count)
        from place in Enumerable.Range(0, some.SizeOf(edge))
        where scorer.Shape.IdModeAt(place) == table
        select (edge, place);

    private Matrix Features(EdgeList some, (int Edge, int Place)[] ends)
    {
        var features = new Matrix(ends.Length, scorer.Rows.Layout.Modes[table].Width);
        foreach (var (row, (edge, place)) in ends.Index())
            scorer.Linearize(some[edge], place, features[row]);
        return features;
    }
}
