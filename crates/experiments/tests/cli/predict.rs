use crate::sandbox::{Sandbox, number};

#[test]
fn odds_are_printed_for_items_and_for_uses() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.txt",
        "900101 rain rain sun\n900103 rain\n900105 rain snow\n@End\n",
    );
    let predict = |options: &str| {
        sandbox.ok(&format!(
            "predict a.txt --model actr:scale=1:d=1 --format csv {options}"
        ))
    };
    assert_eq!(
        predict("--window 1"),
        "item,odds,probability\nrain,1.0,0.5\nsnow,1.0,0.5\nsun,,\n"
    );
    assert!(predict("--window all").ends_with("sun,0.2,0.1666666667\n"));
    let uses = predict("--table uses");
    let lines: Vec<&str> = uses.lines().collect();
    assert_eq!(
        lines[..2],
        ["position,item,log_odds,day,step", "1,rain,,1990-01-01,1"]
    );
    assert_eq!(
        lines[4..6],
        ["4,rain,0.0,1990-01-03,3", "5,rain,0.0,1990-01-05,5"]
    );
    sandbox.refuses(
        "predict a.txt --model need-odds --window 5",
        "takes no window",
    );
    sandbox.refuses("predict a.txt --model atcr", "did you mean `actr`");
}

#[test]
fn a_fitted_model_predicts_the_loss_that_it_was_scored_with() {
    let sandbox = Sandbox::new();
    // Only the last day is scored.
    let scores = &sandbox.table("fit news.txt --model actr --window 20 --train 0.98")[0];
    let arguments = format!(
        "predict news.txt --to 1990-04-28 --window 20 --model {}",
        scores["fitted"]
    );
    let news = sandbox.read("news.txt");
    let last_day: Vec<&str> = news.lines().nth(59).unwrap().split(' ').collect();
    let mut items = sandbox.table(&arguments);
    items.retain(|row| !row["odds"].is_empty());
    let loss = |row| match (
        number(row, "probability"),
        last_day.contains(&&row["item"][..]),
    ) {
        (p, true) => -p.ln(),
        (p, false) => -(1.0 - p).ln(),
    };
    let mean = items.iter().map(loss).sum::<f64>() / items.len() as f64;
    assert!((mean - number(scores, "log_loss")).abs() < 1e-8, "{mean}");
}
