namespace HlsmMlNet.Numerics;

/// <summary>A small dense three-way array, stored as one row of <see cref="Slices"/> for each index of the last mode.</summary>
internal readonly struct Cube(Matrix slices, int first, int second)
{
    public Cube(int first, int second, int third)
        : this(new Matrix(third, first * second), first, second) { }

    public Matrix Slices => slices;

    public Span<float> Span => slices.Span;

    public ref float this[int a, int b, int c] => ref slices[c, (a * second) + b];

    public int Size(int mode) =>
        mode switch
        {
            0 => first,
            1 => second,
            _ => slices.Rows,
        };

    public Matrix Slice(int c) => slices.Fold(c, first, second);

    /// <summary>The mode product: index m of the result sums factor[m, a] × this[a] along <paramref name="mode"/>.</summary>
    public Cube Times(int mode, Matrix factor) =>
        Times(
            mode,
            factor,
            new Cube(
                mode == 0 ? factor.Rows : first,
                mode == 1 ? factor.Rows : second,
                mode == 2 ? factor.Rows : slices.Rows
            )
        );

    /// <summary>The mode product, written over <paramref name="product"/>.</summary>
    public Cube Times(int mode, Matrix factor, Cube product)
    {
        if (mode == 2)
            Products.Set(factor, slices, product.Slices);
        else if (mode == 1)
            Products.Set(Stacked, factor.Transpose(), product.Stacked);
        for (int c = 0; c < slices.Rows && mode == 0; c++)
            Products.Set(factor, Slice(c), product.Slice(c));
        return product;
    }

    /// <summary>The product of two unfoldings along <paramref name="mode"/>: this₍ₘ₎ · other₍ₘ₎ᵀ.</summary>
    public Matrix Contract(int mode, Cube other)
    {
        if (mode == 1)
            return Stacked.TransposeTimes(other.Stacked);

        var product = new Matrix(Size(mode), other.Size(mode));
        if (mode == 2)
        {
            Products.AddDots(slices, other.Slices, product);
            return product;
        }

        var transposed = new Matrix(second, other.Size(0));
        for (int c = 0; c < slices.Rows; c++)
        {
            other.Slice(c).TransposeTo(transposed);
            Products.Add(Slice(c), transposed, product);
        }

        return product;
    }

    /// <summary>Replaces each element by its mean over the orders of its first <paramref name="modes"/> indices.</summary>
    public void Symmetrize(int modes)
    {
        for (int c = 0; c < slices.Rows && modes >= 2; c++)
        {
            for (int b = 0; b < (modes == 3 ? c + 1 : second); b++)
            {
                for (int a = 0; a <= b; a++)
                {
                    float sum = this[a, b, c] + this[b, a, c];
                    if (modes == 3)
                    {
                        sum = (sum + (this[a, c, b] + this[c, a, b]) + (this[b, c, a] + this[c, b, a])) / 3;
                        this[a, c, b] = this[c, a, b] = this[b, c, a] = this[c, b, a] = sum / 2;
                    }

                    this[a, b, c] = this[b, a, c] = sum / 2;
                }
            }
        }
    }

    /// <summary>Copies the corner that the two tensors have in common.</summary>
    public void CopyTo(Cube destination)
    {
        int rows = Math.Min(first, destination.Size(0)),
            columns = Math.Min(second, destination.Size(1));
        for (int c = 0; c < Math.Min(slices.Rows, destination.Size(2)); c++)
            Slice(c).Corner(rows, columns).CopyTo(destination.Slice(c));
    }

    public float[,,] ToArray(float scale = 1)
    {
        float[,,] array = new float[first, second, slices.Rows];
        for (int c = 0; c < slices.Rows; c++)
        {
            for (int at = 0; at < first * second; at++)
                array[at / second, at % second, c] = scale * slices[c, at];
        }

        return array;
    }

    private Matrix Stacked => slices.Reshape(slices.Rows * first, second);
}
