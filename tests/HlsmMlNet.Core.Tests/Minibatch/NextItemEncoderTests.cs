using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Sequences;

namespace HlsmMlNet.Core.Tests.Minibatch;

public class NextItemEncoderTests
{
    [Fact]
    public void The_gradient_of_a_batch_matches_finite_differences()
    {
        var random = new Random(1);
        Histories histories = Histories.Of(
            from user in Enumerable.Range(0, 6)
            from step in Enumerable.Range(0, 6)
            select new UserEvent(user, step / 2, random.Next(12)),
            6
        );
        var objective = new NextItemObjective(histories, NextItemObjective.LayoutOf(12, 3), 0.7, 1);
        var (softmax, result) = (new SampledSoftmax(objective.NewEncoder(), objective.Layout), objective.NewGradient());
        double Loss(Parameters point)
        {
            softmax.Evaluate(point, 0, 1, result);
            return result.Loss;
        }

        Parameters at = Reference.RandomPoint(objective.Layout, random, 0.5f),
            gradient = new(objective.Layout);
        Loss(at);
        foreach (var (side, ids) in result.Batch.Sides.Index())
        {
            for (int local = 0; local < ids.Count; local++)
                gradient.Table(ids.Mode).RowRange(ids.Ids[local], 1).Add(1, result.Rows(side).RowRange(local, 1));
        }

        const float Step = 0.01f;
        for (int place = objective.Layout.HeadLength; place < at.Values.Length; place++)
        {
            Parameters above = at.Copy(),
                below = at.Copy();
            (above.Values[place], below.Values[place]) = (at.Values[place] + Step, at.Values[place] - Step);
            Assert.Equal((Loss(above) - Loss(below)) / (2 * Step), gradient.Values[place], 0.01);
        }
    }

    [Fact]
    public void A_basket_fades_as_one_and_is_no_history_of_its_own_items()
    {
        Histories histories = Histories.Of([new(0, 5, 3), new(0, 1, 0), new(0, 2, 1), new(0, 2, 2)], 1);
        RecentItem[] recent = histories.Recent(0, 4, 0.5, new RecentItem[Histories.Memory]).ToArray();
        Assert.Equal([1, 0.5f, 0.5f, 0.25f], recent.Select(item => item.Weight / recent[0].Weight));
        Assert.Equal([(0, 1, 1), (0, 1, 2), (0, 3, 3)], histories.Transitions());
    }
}
