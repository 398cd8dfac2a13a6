//! The named data sets. The project holds only their addresses, checksums and credits.

/// A public data set that can be asked for by name.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct DataSet {
    /// The name to ask for.
    pub name: &'static str,
    /// What it is, short enough for a figure.
    pub title: &'static str,
    /// Who collected it.
    pub credit: &'static str,
    /// What is known of its licence.
    pub terms: &'static str,
    /// Whether it is a stream of events, and not a table of results.
    pub is_corpus: bool,
    /// Its files.
    pub files: &'static [DataFile],
}

/// One file of a data set.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct DataFile {
    /// The file's name in the cache and in a mirror.
    pub name: &'static str,
    /// Its length.
    pub bytes: u64,
    /// Its checksum.
    pub sha256: &'static str,
    /// Where it is downloaded from.
    pub url: &'static str,
}

/// Every named data set.
pub fn data_sets() -> &'static [DataSet] {
    &[
        DataSet {
            name: "nyt-1986",
            title: "New York Times headlines, 1986–87",
            credit: "Collected by Anderson & Schooler (1991); copy from Avi Press's repository",
            terms: "No licence stated",
            is_corpus: true,
            files: &[DataFile {
                name: "nytimes.txt",
                bytes: 820_528,
                sha256: "bd7dd19a5019808c0990ba39dc8d5c351357d4f5131cee3b255fd88ea64b9a0e",
                url: "https://raw.githubusercontent.com/aviaviavi/thesis/2fafc67fe56ff394a9f936104c2ad19dd27df940/nytimes.txt",
            }],
        },
        DataSet {
            name: "reddit-worldnews",
            title: "Reddit r/worldnews headlines, 2008–16",
            credit: "Reddit; from the Daily News for Stock Market Prediction set",
            terms: "No licence seen",
            is_corpus: true,
            files: &[DataFile {
                name: "RedditNews.csv.zip",
                bytes: 3_822_469,
                sha256: "f0c99b2e73ea1d4aeeedbd0d2386da6d9426699f5d02a20df23ecab2c6488068",
                url: "https://raw.githubusercontent.com/pragadeeshsureshbabu/Predicting-stock-rise-with-news/a9b722e82a949699f3eec025c577f98e98478644/RedditNews.csv.zip",
            }],
        },
        DataSet {
            name: "email-eu",
            title: "Senders of mail in a European research institution",
            credit: "SNAP, email-Eu-core-temporal",
            terms: "No licence seen",
            is_corpus: true,
            files: &[DataFile {
                name: "email-Eu-core-temporal.txt.gz",
                bytes: 1_684_030,
                sha256: "ad0af2f9375214590b34b472b3d8ff4e7bbe7432d3653841bbaaeadae230fc13",
                url: "https://raw.githubusercontent.com/trouleau/var-wold/d97d8232d964ff5adfba7a78de4f8fd6a4d59633/data/email-Eu-core-temporal.txt.gz",
            }],
        },
        DataSet {
            name: "calgary-1994",
            title: "Requests to a Calgary web server, November 1994 to January 1995",
            credit: "Robert Fridman; Arlitt & Williamson",
            terms: "Freely redistributable",
            is_corpus: true,
            files: &[
                DataFile {
                    name: "Dec.txt",
                    bytes: 2_130_058,
                    sha256: "20cc1d6a62cef2cfe379f73b4b2ea1a23fe78a05e5acdd7b32f70a362f40baaa",
                    url: "https://raw.githubusercontent.com/rufino-1/TCMG_Project_3/0d8246c1d796f8e779c01ef1d725970509dbf48f/Dec.txt",
                },
                DataFile {
                    name: "Jan.txt",
                    bytes: 3_135_732,
                    sha256: "103f4496c676b70f162f06edd3c47e8aa5863c9f1c736a2d0b289fe07acf1670",
                    url: "https://raw.githubusercontent.com/rufino-1/TCMG_Project_3/0d8246c1d796f8e779c01ef1d725970509dbf48f/Jan.txt",
                },
                DataFile {
                    name: "Nov.txt",
                    bytes: 2_944_410,
                    sha256: "0f5eed20f0171fe99d07713fbf270ab7ebabbc3665ca80c786603212b66fa5bb",
                    url: "https://raw.githubusercontent.com/rufino-1/TCMG_Project_3/0d8246c1d796f8e779c01ef1d725970509dbf48f/Nov.txt",
                },
            ],
        },
        DataSet {
            name: "calgary-1995",
            title: "Requests to a Calgary web server, June and July 1995",
            credit: "Robert Fridman; Arlitt & Williamson",
            terms: "Freely redistributable",
            is_corpus: true,
            files: &[
                DataFile {
                    name: "Jul.txt",
                    bytes: 3_950_476,
                    sha256: "d4b4a17587eb51179d083a019a48a7f16259e35e927d4dc6e56d4ad71df6cb13",
                    url: "https://raw.githubusercontent.com/rufino-1/TCMG_Project_3/0d8246c1d796f8e779c01ef1d725970509dbf48f/Jul.txt",
                },
                DataFile {
                    name: "Jun.txt",
                    bytes: 3_862_659,
                    sha256: "b9753699dcc19e018dbfba112434076eb64102e22c3d199234aeceb2f2731ed1",
                    url: "https://raw.githubusercontent.com/rufino-1/TCMG_Project_3/0d8246c1d796f8e779c01ef1d725970509dbf48f/Jun.txt",
                },
            ],
        },
        DataSet {
            name: "cloudphysics",
            title: "Requests to a virtual disk",
            credit: "CloudPhysics; from libCacheSim's samples",
            terms: "No licence seen",
            is_corpus: true,
            files: &[DataFile {
                name: "cloudPhysicsIO.oracleGeneral.bin",
                bytes: 2_732_928,
                sha256: "65438dd7b2d3dec7ffe8a5c9348045da92de3311f339b7b59c9a0a44e6050dea",
                url: "https://raw.githubusercontent.com/1a1a11a/libCacheSim/aa0fc40914b2b786f4b9f4dafb099f8f332b216a/data/cloudPhysicsIO.oracleGeneral.bin",
            }],
        },
        DataSet {
            name: "paging-benchmark",
            title: "BrightKite check-ins (bk*) and Citi Bike trips (citi*), a file an instance",
            credit: "Antoniadis, Coester, Eliáš, Polak & Simon (2020)",
            terms: "No licence stated",
            is_corpus: true,
            files: &[DataFile {
                name: "data.zip",
                bytes: 1_166_716,
                sha256: "60198bd4e8adab8511c077d9a06e8caea579c0ccb183ef00d941e04befc7e1cd",
                url: "https://raw.githubusercontent.com/adampolak/mts-with-predictions/3996c0d1fbb0feaf9444677e38e0ef10559d3d8a/data.zip",
            }],
        },
        DataSet {
            name: "human",
            title: "Recall by study gap and test delay",
            credit: "Cepeda et al. (2008, 2009); digitised by the Popov lab",
            terms: "No licence stated",
            is_corpus: false,
            files: &[DataFile {
                name: "cepeda_spacing_recall.csv",
                bytes: 4190,
                sha256: "c3b1fcc3615e3fbb7dd3d87665d20176d5d65c46d4e87afcc9f13a52a1f61c4d",
                url: "https://raw.githubusercontent.com/popov-lab/optimal-spacing-memory/fb618a76303ca155b0ef9f5b09e12503665194d4/data/cepeda_spacing_recall.csv",
            }],
        },
    ]
}
