//! A bad campaign is refused before anything runs, with the line at fault.

use super::campaign;

#[test]
fn bad_campaigns() {
    let vary = |entries: &str| format!("runs: (vary: [{entries}])");
    let cube = |rest: &str| vary(&format!("LatinHypercube({rest})"));
    let cases = [
        ("version: 2, novel: 1".into(), ""),
        ("run: ()".into(), ""),
        ("runs: (), pairing: Inturn".into(), ""),
        ("runs: (), states: File([\"a.csv\"])".into(), ""),
        ("runs: (), states: Files([])".into(), ""),
        ("runs: (), states: Files([\"a.csv\"])".into(), ""),
        ("runs: ()".into(), "--set scene=bal.ron"),
        ("runs: ()".into(), "--set durations=1"),
        ("runs: ()".into(), "--shard 4/4"),
        (r#"runs: (set: {"materials.or.friction": 1})"#.into(), ""),
        (vary(r#"List({"seed": [1, 2], "duration": [1]})"#), ""),
        (vary(r#"Grid({"seed": []})"#), ""),
        (vary(r#"Grid({"seed": 1})"#), ""),
        (vary("Grid({})"), ""),
        (vary(r#"Grid({"seed": [1]}), List({"seed": [2]})"#), ""),
        (vary(r#"Grid({"seed": [1]})"#), "--set seed=2"),
        (vary(r#"Grid({"materials.ore.friction": [0.5, -1]})"#), ""),
        (vary(r#"Grid({"materials.ore.density": [1, None]})"#), ""),
        (cube(r#"count: 0, ranges: {"duration": (0, 1)}"#), ""),
        (cube(r#"count: 1e9, ranges: {"duration": (0, 1)}"#), ""),
        (cube(r#"count: 2, ranges: {"duration": (1, 0)}"#), ""),
        (cube(r#"count: 2, ranges: {"seed": (0, 9)}"#), ""),
        (
            "states: (), ".to_owned() + &vary(r#"Grid({"particles.0.material": ["ore"]})"#),
            "",
        ),
    ];
    let messages = cases.map(|(keys, options): (String, _)| {
        let desk = campaign(&keys);
        let reply = desk.attempt(&format!("sweep study.ron {options}"), &[]);
        assert!(reply.status == 2 && !desk.path("runs").exists(), "{keys}");
        let folder = desk.path("").canonicalize().unwrap();
        reply.stderr.replace(folder.to_str().unwrap(), ".")
    });
    let scene = campaign("").attempt("sweep ball.ron", &[]).stderr;
    insta::assert_snapshot!(messages.concat() + &scene);
}
