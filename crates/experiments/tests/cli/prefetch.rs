//! `prefetch`, and the experiments on prefetching.

use crate::sandbox::{Row, Sandbox, number, rows, succeeds};

const TRAVELER: &str = "prefetch e/traveler.profile --catalogue e/boston.csv";

fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("init e");
    sandbox
}

fn names(plan: &[Row], cache: &str) -> Vec<String> {
    plan.iter()
        .filter(|row| row["level"] == "object" && row["cache"] == cache)
        .map(|row| row["name"].clone())
        .collect()
}

#[test]
fn the_traveler_by_hand() {
    let sandbox = with_examples();
    // The map (3) with a car (10), the bus (4) and a hotel (12) just fits. GREEDY takes the bus (8) and six restaurants first.
    let [greedy, exact, annealing] = ["greedy", "exact", "annealing"]
        .map(|name| sandbox.table(&format!("{TRAVELER} --size 530kB --algorithm {name}")));
    assert_eq!(
        names(&exact, "shared"),
        [
            "cars/compact",
            "shuttles/airport-bus",
            "maps/airport-to-centre",
            "hotels/station-rooms"
        ]
    );
    assert_eq!(
        [&greedy, &exact, &annealing].map(|plan| number(plan.last().unwrap(), "value")),
        [20.0, 29.0, 29.0]
    );
}

#[test]
fn shares_add_up_and_devices_draw_from_the_shared_cache() {
    let plan = with_examples().table(&format!(
        "{TRAVELER} e/gourmet.profile --size 1500kB --device-size 600kB"
    ));
    let shared: Vec<&Row> = plan.iter().filter(|row| row["cache"] == "shared").collect();
    let sum = |level: &str, column: &str| {
        shared
            .iter()
            .filter(|row| row["level"] == level)
            .map(|row| number(row, column))
            .sum::<f64>()
    };
    assert_eq!(
        (sum("profile", "value"), sum("object", "bytes")),
        (sum("total", "value"), sum("total", "bytes"))
    );
    assert!((sum("profile", "share") - 1.0).abs() < 1e-9 && sum("total", "bytes") <= 1.5e6);
    for device in ["device of Traveler", "device of Gourmet"].map(|cache| names(&plan, cache)) {
        assert!(
            !device.is_empty()
                && device
                    .iter()
                    .all(|name| names(&plan, "shared").contains(name))
        );
    }
}

#[test]
fn a_catalogue_as_a_spreadsheet_saves_it() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p",
        "PROFILE P DOMAIN D = price > 2 AND size >= 1500 UTILITY D = 1 END",
    );
    sandbox.write(
        "c.csv",
        "\u{feff}URL;Size;Price\r\n007;1.500;2,5\r\nb;2 kB;1.000,25\r\nc;1499;3\r\nd;9000;1,5\r\n",
    );
    let plan = sandbox.table("prefetch p --catalogue c.csv --size 1MB");
    assert_eq!(
        (names(&plan, "shared").join(" "), number(&plan[3], "bytes")),
        ("007 b".to_owned(), 3500.0)
    );
    for (catalogue, message) in [
        ("id,size,price\na,5,1\nb,0,1\n", "c.csv:3: expected a size"),
        (
            "id,size,price\na,5,1\nb,2.5,1\n",
            "c.csv:3: expected a size",
        ),
        (
            "id,size,price\na,5,1\na,5,1\n",
            "c.csv:3: `a` is listed twice",
        ),
        ("id,price\na,5\nb,5\n", "no column `size`"),
        (
            "id,size\na,5\nb,5\n",
            "p:1:22: the catalogue has no attribute `price`",
        ),
    ] {
        sandbox.write("c.csv", catalogue);
        sandbox.refuses("prefetch p --catalogue c.csv --size 9", message);
    }
}

#[test]
fn a_plan_that_is_empty_or_in_doubt_says_why() {
    let sandbox = Sandbox::new();
    // The header again, as in joined files.
    sandbox.write("c.csv", "id,size\na,5\nid,size\nb,4\n");
    for (utilities, size, said) in [
        (
            "A = 1 UTILITY B = 1",
            3,
            "the cache is empty: the smallest object has 4 B",
        ),
        (
            "A = 0 UTILITY B = 0",
            9,
            "GREEDY finds no object worth adding on its own",
        ),
        (
            "A = IF #B > 0 THEN -5 ELSE 1 UTILITY B = 0",
            9,
            "GREEDY may misjudge an object",
        ),
    ] {
        sandbox.write(
            "p",
            format!("PROFILE P DOMAIN A = {{'a'}} DOMAIN B = {{'a', 'b'}} UTILITY {utilities} END"),
        );
        let (plan, messages) = succeeds(&mut sandbox.command(&format!(
            "prefetch p --catalogue c.csv --size {size} --format csv"
        )));
        assert!(
            messages.contains(said) && messages.lines().count() == 1,
            "{messages}"
        );
        assert!(rows(&plan).iter().all(|row| row["share"].is_empty()));
    }
    for size in ["1.5", "1.000", "0"] {
        let refusal = sandbox
            .command(&format!("prefetch p --catalogue c.csv --size {size}"))
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&refusal.stderr).contains("not a number of bytes above 0"));
    }
}

#[test]
fn timings_stay_out_of_the_reproducible_files() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "kind = 'prefetch-scaling'\nprofiles = [3, 1]\nobjects_per_class = 30\nsize_per_profile = '300kB'\nmax_size = 500000\niterations = 5000");
    let [first, second] = ["a --threads 1", "b --threads 2"].map(|out| {
        sandbox.ok(&format!("run s.toml --out {out}"));
        let mut files = sandbox.files(&out[..1]);
        assert!(
            files.remove("s/timings/time.png").is_some()
                && files.remove("s/timings/time.csv").is_some()
        );
        files
    });
    assert_eq!(first, second);
    let table = rows(&sandbox.read("a/s/value.csv"));
    assert_eq!(
        (
            &*table[0]["size"],
            &*table[5]["size"],
            number(&table[3], "percent_of_greedy")
        ),
        ("300000", "500000", 100.0)
    );
    assert!(number(&table[5], "value") >= number(&table[3], "value"));
}

#[test]
fn mornings_by_hand() {
    let sandbox = Sandbox::new();
    // Day 2 prefetches a and b, with 2 uses in 4 bytes and 1 in 3. Day 3 keeps b and loads c.
    // LRU hits b, c and c on day 2, and the second a on day 3.
    let days = [
        "a,4 a,4 b,3 c,4",
        "b,3 c,4 c,4 a,4 d,5 c,4 b,3",
        "a,4 a,4 c,4",
    ];
    let lines = days.iter().zip(1..).flat_map(|(requests, day)| {
        requests
            .split(' ')
            .map(move |request| format!("2020-01-0{day},{request}\n"))
    });
    sandbox.write(
        "log.csv",
        "date,url,bytes\n".to_owned() + &lines.collect::<String>(),
    );
    sandbox.write("m.toml", "kind = 'prefetch-mornings'\ncorpora = 'log.csv'\nwindow = 1\nmodels = 'actr'\npolicies = 'lru'\nsizes = '7B'");
    sandbox.ok("run m.toml");
    let table = rows(&sandbox.read("figures/m/mornings.csv"));
    assert_eq!(
        table
            .iter()
            .map(|row| number(row, "hit_ratio"))
            .collect::<Vec<_>>(),
        [0.4, 0.7, 0.4]
    );
    assert!((number(&table[0], "traffic_ratio") - (25.0 + 11.0) / 39.0).abs() < 1e-9);
}
