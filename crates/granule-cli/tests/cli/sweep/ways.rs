//! Threads, shards and ranks all give the same results.

use super::study;
use crate::{Desk, reply};

/// Every `final.csv`, and the table without its timings.
fn results(desk: &Desk, folder: &str) -> Vec<String> {
    let folders = (0..2).map(|state| format!("states/{state:04}"));
    let folders = folders.chain((0..8).map(|run| format!("runs/{run:04}")));
    let finals = folders.map(|job| desk.read(&format!("{folder}/{job}/final.csv")));
    let path = format!("{folder}/results.csv");
    let table = desk.read(&path);
    let titles = table.lines().next().unwrap().split(',');
    let columns = (titles.filter(|title| !title.ends_with("_seconds")))
        .map(|title| title.to_owned() + &desk.column::<String>(&path, title).join(","));
    finals.chain(columns).collect()
}

#[test]
fn threads_and_shards_in_any_order_agree() {
    let desk = study();
    desk.succeed("sweep study.ron --out one --threads 1", &[]);
    desk.succeed("sweep study.ron --out many --threads 11", &[]);
    for shard in [2, 0, 1] {
        desk.succeed(
            &format!("sweep study.ron --out turns --shard {shard}/3"),
            &[],
        );
        assert_eq!(
            desk.read("turns/results.csv").contains("pending"),
            shard != 1
        );
    }
    // There are more shards than runs, and they all start in a folder of other results.
    desk.succeed("sweep study.ron --out together", &["gravity=(0, 0, -1)"]);
    let shards = Vec::from_iter((0..9).map(|shard| {
        let words = format!("sweep study.ron --out together --force --quiet --shard {shard}/9");
        desk.command(&words, &[]).spawn().unwrap()
    }));
    for mut shard in shards {
        assert!(shard.wait().unwrap().success());
    }
    for folder in ["many", "turns", "together"] {
        assert!(results(&desk, folder) == results(&desk, "one"), "{folder}");
        let states = desk.path(folder).join("states").read_dir().unwrap();
        assert_eq!(states.count(), 2);
    }
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_to_be_one_of_several_ranks() {
    let desk = study();
    let reply = reply(
        desk.command("sweep study.ron", &[])
            .env("OMPI_COMM_WORLD_SIZE", "2"),
    );
    assert_eq!(reply.status, 2);
    assert!(reply.stderr.contains("--features mpi") && !desk.path("runs").exists());
}

#[cfg(feature = "mpi")]
#[test]
fn two_ranks_agree_with_one_process() {
    let desk = study();
    let mpirun = |words: &str| {
        let options = "-n 2 --host localhost:2 --bind-to none --allow-run-as-root";
        reply(
            std::process::Command::new("mpirun")
                .current_dir(desk.path(""))
                .env("OMPI_MCA_btl", "self,vader")
                .env("OMPI_MCA_oob_tcp_if_include", "lo")
                .args(options.split(' '))
                .arg(env!("CARGO_BIN_EXE_granule"))
                .args(words.split(' ')),
        )
    };
    desk.succeed("sweep study.ron --out one", &[]);
    let shared = mpirun("sweep study.ron --out ranks");
    assert_eq!(shared.status, 0, "{}", shared.stderr);
    assert_eq!(shared.stderr.matches("finished after").count(), 10);
    assert!(results(&desk, "ranks") == results(&desk, "one"));

    let refused = mpirun("sweep study.ron --out ranks --set duration=1");
    assert_eq!(refused.status, 2);
    assert_eq!(refused.stderr.matches("different campaign").count(), 1);

    let failed = mpirun(
        "sweep study.ron --out failed --set states.vary.0.0.seed=[1] --set runs.set.time_step=1e-12",
    );
    assert_eq!(failed.status, 1, "{}", failed.stderr);
    assert_eq!(
        desk.read("failed/results.csv").matches(",failed,").count(),
        4
    );
}
