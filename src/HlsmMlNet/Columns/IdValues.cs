using System.Globalization;
using System.Numerics;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>Reads the id of the current row. The text is valid until the next call, and is empty for a missing value.</summary>
internal delegate ReadOnlyMemory<char> IdReader();

/// <summary>Reads the ids of the current row's vector. They are valid until the next call.</summary>
internal delegate List<ReadOnlyMemory<char>> IdListReader();

/// <summary>
/// How the values of one column type are spelled as ids. Every id is text inside the model, so the integer 7, the text
/// "7" and a key that stands for either are one id.
/// </summary>
internal abstract class IdValues
{
    /// <summary>The spelling of a column's items.</summary>
    public static IdValues Of(DataViewSchema.Column column)
    {
        DataViewType item = column.Type is VectorDataViewType vector ? vector.ItemType : column.Type;
        if (item is not KeyDataViewType)
            return Of(item) ?? throw new InvalidOperationException($"The column '{column.Name}' was not checked.");

        return OfKeys(item.RawType, KeyNames(column));
    }

    public static IdValues OfKeys(Type raw, string[]? names) =>
        raw == typeof(uint) ? Keys<uint>(names)
        : raw == typeof(ulong) ? Keys<ulong>(names)
        : raw == typeof(ushort) ? Keys<ushort>(names)
        : Keys<byte>(names);

    /// <summary>The spelling of an id column. Unless they are times, real numbers must be whole and small enough to be exact.</summary>
    public static IdValues OfIds(DataViewSchema.Column column, bool areTimes)
    {
        Type item = (column.Type is VectorDataViewType vector ? vector.ItemType : column.Type).RawType;
        return item == typeof(float) && !areTimes ? Whole(column.Name, (float)(1 << 24))
            : item == typeof(double) && !areTimes ? Whole(column.Name, (double)(1L << 53))
            : Of(column);
    }

    /// <summary>Null for a type that cannot be an id.</summary>
    public static IdValues? Of(DataViewType type) =>
        Type.GetTypeCode(type.RawType) switch
        {
            _ when type is TextDataViewType => new Typed<ReadOnlyMemory<char>>((text, _) => text, id => id.AsMemory()),
            _ when type is DateTimeOffsetDataViewType => new Typed<DateTimeOffset>(
                (date, buffer) => Date(date.UtcDateTime, buffer),
                id => ParseDate(id) is { } date ? new(date, TimeSpan.Zero) : null
            ),
            TypeCode.DateTime => new Typed<DateTime>(Date, ParseDate),
            TypeCode.Int32 => Numbers<int>(),
            TypeCode.Int64 => Numbers<long>(),
            TypeCode.UInt32 => Numbers<uint>(),
            TypeCode.UInt64 => Numbers<ulong>(),
            TypeCode.Int16 => Numbers<short>(),
            TypeCode.UInt16 => Numbers<ushort>(),
            TypeCode.SByte => Numbers<sbyte>(),
            TypeCode.Byte => Numbers<byte>(),
            TypeCode.Single => Numbers<float>(),
            TypeCode.Double => Numbers<double>(),
            _ => null,
        };

    /// <summary>What the keys of a column stand for, or null if it has no such annotation.</summary>
    public static string[]? KeyNames(DataViewSchema.Column column) =>
        column.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type is VectorDataViewType values
            ? Of(values.ItemType)?.ReadKeyNames(column)
            : null;

    public abstract IdReader Reader(DataViewRow row, DataViewSchema.Column column);

    public abstract IdListReader ListReader(DataViewRow row, DataViewSchema.Column column);

    /// <summary>A column of this type that holds the ids at indices(row), or null if some id is no value of the type.</summary>
    public abstract TableColumn? Column(
        string name,
        DataViewType type,
        IReadOnlyList<string> ids,
        Func<int, int[]> indices
    );

    /// <summary>Adds these as key values of this type, and says whether they all are.</summary>
    public abstract bool TryAddKeyValues(
        DataViewSchema.Annotations.Builder annotations,
        DataViewType type,
        string[] names
    );

    protected abstract string[] ReadKeyNames(DataViewSchema.Column column);

    private static Typed<T> Numbers<T>()
        where T : struct, INumber<T> =>
        new(Number, id => T.TryParse(id, CultureInfo.InvariantCulture, out T value) ? value : null);

    private static Typed<T> Whole<T>(string column, T firstInexact)
        where T : struct, IFloatingPoint<T>
    {
        ReadOnlyMemory<char> Spell(T value, char[] buffer) =>
            T.IsNaN(value) ? default
            : T.IsInteger(value) && T.Abs(value) < firstInexact ? Number(long.CreateTruncating(value), buffer)
            : throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The id column '{column}' holds {value}, but ids of type {typeof(T).Name} must be whole numbers below {firstInexact:N0}, beyond which different ids round to one. Load the column as text or as Int64; DataFrame.LoadCsv takes dataTypes for that."
                )
            );
        return new(Spell, id => T.TryParse(id, CultureInfo.InvariantCulture, out T value) ? value : null);
    }

    // Key 0 is the missing value, and key n stands for the value n − 1.
    private static Typed<T> Keys<T>(string[]? names)
        where T : struct, IBinaryInteger<T>
    {
        if (names is null)
            return new(
                (key, buffer) => T.IsZero(key) ? default : Number(key - T.One, buffer),
                id => T.TryParse(id, CultureInfo.InvariantCulture, out T value) ? value + T.One : null
            );

        Lazy<ILookup<string, T?>> keys = new(() =>
            names.Index().ToLookup(name => name.Item, name => (T?)T.CreateTruncating(name.Index + 1))
        );
        return new(
            (key, _) =>
                ulong.CreateTruncating(key) - 1 is var at && at < (ulong)names.Length ? names[at].AsMemory() : default,
            id => keys.Value[id].FirstOrDefault()
        );
    }

    private static ReadOnlyMemory<char> Number<T>(T value, char[] buffer)
        where T : INumber<T> =>
        !T.IsNaN(value) && value.TryFormat(buffer, out int length, default, CultureInfo.InvariantCulture)
            ? buffer.AsMemory(0, length)
            : default;

    private static ReadOnlyMemory<char> Date(DateTime date, char[] buffer) =>
        date != default && date.TryFormat(buffer, out int length, Time.DateFormat(date), CultureInfo.InvariantCulture)
            ? buffer.AsMemory(0, length)
            : default;

    private static DateTime? ParseDate(string id) =>
        Time.Parse(id, TimeBin.None) is { Unit: Time.DateUnit } time ? new DateTime((long)time.Value) : null;

    private sealed class Typed<T>(Func<T, char[], ReadOnlyMemory<char>> spell, Func<string, T?> parse) : IdValues
        where T : struct
    {
        private const int BufferLength = 40;

        public override IdReader Reader(DataViewRow row, DataViewSchema.Column column)
        {
            ValueGetter<T> get = row.GetGetter<T>(column);
            char[] buffer = new char[BufferLength];
            T value = default;
            return () =>
            {
                get(ref value);
                return spell(value, buffer);
            };
        }

        public override IdListReader ListReader(DataViewRow row, DataViewSchema.Column column)
        {
            ValueGetter<VBuffer<T>> get = row.GetGetter<VBuffer<T>>(column);
            List<char[]> buffers = [];
            List<ReadOnlyMemory<char>> ids = [];
            VBuffer<T> vector = default;
            return () =>
            {
                get(ref vector);
                ids.Clear();
                for (int at = 0; at < vector.Length; at++)
                {
                    if (at == buffers.Count)
                        buffers.Add(new char[BufferLength]);
                    ids.Add(spell(vector.GetItemOrDefault(at), buffers[at]));
                }

                return ids;
            };
        }

        public override TableColumn? Column(
            string name,
            DataViewType type,
            IReadOnlyList<string> ids,
            Func<int, int[]> indices
        )
        {
            if (ParseAll(ids) is not { } values)
                return null;
            if (type is not VectorDataViewType vector)
                return TableColumn.Of(name, type, row => values[indices(row)[0]]);

            // A vector of fixed size is filled up with the empty id, or where its type has none, with a repeat, which is no member either.
            bool hasEmpty = spell(default, new char[BufferLength]).IsEmpty;
            return TableColumn.Of(name, type, row =>
            {
                T[] members = [.. indices(row).Select(index => values[index])];
                T[] items =
                [
                    .. members,
                    .. Enumerable.Repeat(hasEmpty ? default : members[0], Math.Max(vector.Size - members.Length, 0)),
                ];
                return new VBuffer<T>(items.Length, items);
            });
        }

        public override bool TryAddKeyValues(
            DataViewSchema.Annotations.Builder annotations,
            DataViewType type,
            string[] names
        )
        {
            if (ParseAll(names) is not { } values)
                return false;
            var all = new VBuffer<T>(values.Length, values);
            annotations.AddKeyValues(values.Length, (PrimitiveDataViewType)type, (ref VBuffer<T> keys) =>
                all.CopyTo(ref keys)
            );
            return true;
        }

        protected override string[] ReadKeyNames(DataViewSchema.Column column)
        {
            VBuffer<T> values = default;
            column.GetKeyValues(ref values);
            char[] buffer = new char[BufferLength];
            return [.. values.DenseValues().Select(value => spell(value, buffer).ToString())];
        }

        private T[]? ParseAll(IReadOnlyList<string> ids)
        {
            T?[] values = [.. ids.Select(parse)];
            return values.All(value => value.HasValue)
                ? Array.ConvertAll(values, value => value.GetValueOrDefault())
                : null;
        }
    }
}
