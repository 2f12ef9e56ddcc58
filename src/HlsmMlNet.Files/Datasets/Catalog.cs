namespace HlsmMlNet.Datasets;

/// <summary>The data sets on offer. The project holds their addresses and checksums, and none of their data.</summary>
internal static class Catalog
{
    public static IReadOnlyList<Dataset> All { get; } =
    [
        new(
            "aucs",
            "multilayer, undirected; 61 members of a university department, with 5 kinds of tie",
            "Magnani, Micenkova and Rossi 2013",
            "Apache-2.0 package",
            new(
                "cran/multinet",
                "8b5fea840ac559cb1281d1e9bf5e6dc9a18a1e9d",
                ("inst/extdata/aucs.mpx", "9deedf656b79d4ee7367976f896e483f5a221600b1c3dea1bbc2536e1aef532c")
            ),
            Converters.Multinet
        ),
        new(
            "physicians",
            "multilayer, directed; advice, discussion and friendship among 241 physicians",
            "Coleman, Katz and Menzel 1957",
            "provided as is",
            new(
                "CompNet/MultiplexCentrality",
                "9069d5eee92f64accfb63b87bf2e1ccb962abd37",
                (
                    "data/CKM-Physicians-Innovation_Multiplex_Social/Dataset/CKM-Physicians-Innovation_multiplex.edges",
                    "d8b12afaf49aa08d858786077bc4c66bcc8d579120939a6fa1e5263fcad8295f"
                ),
                (
                    "data/CKM-Physicians-Innovation_Multiplex_Social/Dataset/CKM-Physicians-Innovation_layers.txt",
                    "3b9fb71d7eb2f6e51c0eeaa846899eea05b9b51f75533c59b4cb0a77e446ffb1"
                )
            ),
            Converters.Comune
        ),
        new(
            "wiki",
            "graph, undirected; links among 2,363 Wikipedia pages, with their categories",
            "Sen et al. 2008; Yang et al. 2015",
            "MIT repository",
            new(
                "shenweichen/GraphEmbedding",
                "c8efad063c6a1162cb545385b3e18559b2e46df9",
                ("data/wiki/Wiki_edgelist.txt", "72fccd28e5a927a752b6fbf38c971884b0a783dd124c5e8e2c9e27ac7bdd84f5"),
                ("data/wiki/Wiki_category.txt", "600541ba4563097b1e1796b6b0ffa110f17a0e71b1ac7e5c66dc11c512077774")
            ),
            Converters.Wiki
        ),
        new(
            "uci-week",
            "dynamic, directed; messages among 1,899 students over 29 weeks",
            "Opsahl and Panzarasa 2009",
            "none stated",
            new(
                "shenyangHuang/LAD",
                "58330238a1e907d450a3354e7f2f786b53d54262",
                (
                    "datasets/UCI_processed/OCnodeslinks_chars.txt",
                    "72ca06f1dea84472cd025f1248f179a015b92f145097fb2cae3d687a844d3c39"
                )
            ),
            Converters.MessagesByWeek
        ),
        new(
            "gowalla",
            "users and items; check-ins of 29,858 people at 40,981 places, in LightGCN's split",
            "Cho, Myers and Leskovec 2011",
            "MIT repository",
            new(
                "jindeok/Turbo-CF",
                "233f7f4d62c31f16879d5ef74e41edbc2f736503",
                ("dataset/gowalla_train.npz", "dc494c4f04608a0894d13e5e12201db6522f26098b09ab1994738ff9cd8b2abb"),
                ("dataset/gowalla_test.npz", "dc80ad6472f698392a188b6296ad6165b589a8aeb67c2d8d40bb34ad681546df")
            ),
            Converters.SparseMatrices
        ),
        new(
            "beauty",
            "users and items in order; 198,502 Amazon reviews, with the items' categories",
            "McAuley et al. 2015; Zhou et al. 2020",
            "none stated",
            new(
                "RUCAIBox/CIKM2020-S3Rec",
                "2a81540ae18615d88ef88227b0c066e5b74781e5",
                ("data/Beauty.txt", "226cce9c3105299ca0db9615d7d3fb32b3175e90da43100ae352599f0f0107b8"),
                ("data/Beauty_item2attributes.json", "129e40f67486f6877eff0f5318cfa8530ee8ac23d8b0d1de04e1bb7a2ba0b2d4")
            ),
            Converters.Sequences
        ),
        new(
            "lastfm-sequences",
            "users and items in order; 52,551 times that a listener tagged an artist",
            "HetRec 2011; Last.fm; Zhou et al. 2020",
            "non-commercial use only",
            new(
                "RUCAIBox/CIKM2020-S3Rec",
                "2a81540ae18615d88ef88227b0c066e5b74781e5",
                ("data/LastFM.txt", "9ded486adb5b0fe9dc761950afa0a9a05e93ff018992e0c52bf11afec529f802")
            ),
            Converters.Sequences
        ),
        new(
            "wn18rr",
            "knowledge graph; 40,943 WordNet senses and 11 relations, in the standard splits",
            "Dettmers et al. 2018; WordNet",
            "MIT repository",
            new(
                "TimDettmers/ConvE",
                "f3c0eb286025410fa5b4c04696c918264163d0ca",
                ("WN18RR.tar.gz", "1eb9152f804c140d163462c0d49f65e5a0b30ab5fbb375c5e3353c11a6249060")
            ),
            Converters.Triples
        ),
        new(
            "fb15k-237",
            "knowledge graph; 14,541 Freebase entities and 237 relations, in the standard splits",
            "Toutanova and Chen 2015",
            "MIT repository",
            new(
                "TimDettmers/ConvE",
                "f3c0eb286025410fa5b4c04696c918264163d0ca",
                ("FB15k-237.tar.gz", "311df7930f842a02979eaa7a802484a6afe62303c07f915f1e6edbc30cbe05e8")
            ),
            Converters.Triples
        ),
        new(
            "house-committees",
            "hypergraph; 1,290 members of the US House on 335 committees",
            "Stewart and Woon; Chodrow, Veldt and Benson 2021",
            "MIT repository",
            new(
                "PhilChodrow/HypergraphModularity",
                "f43f6ed7cbe4f774dc9aeccb903547de40475d8b",
                (
                    "data/house-committees/hyperedges-house-committees.txt",
                    "d45b8b4532034c78232e6a1abb71b28777818b51035de84c5c14d9de2264432d"
                ),
                (
                    "data/house-committees/node-names-house-committees.txt",
                    "658ef236d3e96727ab33e4ab476e0bb68c8f7afdf61cefc6c28583867e53c88f"
                )
            ),
            Converters.Committees
        ),
        new(
            "jf17k-3",
            "ordered tuples; Freebase facts of a relation and three entities, in the standard splits",
            "Wen et al. 2016; Liu, Yao and Li 2020",
            "MIT repository",
            new(
                "liuyuaa/GETD",
                "cd81d1c4a3de810c8ff2d4fed600fcd34cd1bc6c",
                (
                    "Nary code/data/JF17K-3/train.txt",
                    "837678aba96f7ac955018c99dd344c9795434910b9d7ceeb7b11ae14176af944"
                ),
                (
                    "Nary code/data/JF17K-3/valid.txt",
                    "e96632923d19e20f9cc79ed3b6ed1291448dbccd2f84e16d20f8772b6ce1477c"
                ),
                ("Nary code/data/JF17K-3/test.txt", "0ccb03fa5255b7ee67f9a571c16fe6a5abd26cde4dd00c961490b33a8ca190f4")
            ),
            Converters.Tuples
        ),
        new(
            "icews14",
            "dynamic multilayer; political events on each day of 2014, in the standard splits",
            "Boschee et al. 2015; García-Durán et al. 2018",
            "none stated",
            new(
                "smart-lty/TKGE-report",
                "80bff21b6e29cd8a93dd01c1206ad41e81f19c74",
                ("data/ICEWS14/train.pickle", "c773abd81bfe65f4e6fb9f5f09c713683662ecaa61fe1926f59d4ff1209461da"),
                ("data/ICEWS14/valid.pickle", "3f7a7e87bd129744b37e83690d81afafb796d5b9f000a985fba7e82a97d6ea55"),
                ("data/ICEWS14/test.pickle", "8f0631b5bf7e632e3738a7852b44ec9333c5ca26494da2dbb13814b77cf0740b"),
                ("data/ICEWS14/ent_id", "4329ede9234a9c1973c44f7fa942c248bcd26e964663cc67c902c0e02f2b924e"),
                ("data/ICEWS14/ts_id", "280a145cbd0400065ff029d61cda8a490a10796b4cd3acb6d0dbf42c03320ce5")
            ),
            Converters.Events
        ),
    ];
}
