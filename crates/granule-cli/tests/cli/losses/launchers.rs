//! Sweeps that Slurm starts as several tasks.

use crate::{Desk, Reply, reply};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write_campaign(
        "study.ron",
        r#"runs: (set: {"duration": 0.01}, vary: [List({"seed": [1, 2, 3, 4]})])"#,
    );
    desk
}

fn sweep(desk: &Desk, options: &str, variables: &[(&str, &str)]) -> Reply {
    let mut command = desk.command(&format!("sweep study.ron --out out {options}"), &[]);
    reply(command.envs(variables.iter().copied()))
}

/// The second of the two tasks of `srun --mpi=pmix`.
const TASK: [(&str, &str); 2] = [("PMIX_RANK", "1"), ("SLURM_STEP_NUM_TASKS", "2")];

#[test]
fn a_task_that_cannot_reach_the_others_refuses_unless_it_has_a_shard() {
    let desk = desk();
    let refused = sweep(&desk, "", &TASK);
    assert_eq!(refused.status, 2, "{}", refused.stderr);
    assert!(refused.stderr.contains("one of 2") && refused.stderr.contains("--shard"));
    assert!(!desk.path("out").exists());
    assert_eq!(sweep(&desk, "--shard 1/2", &TASK).status, 0);
    let statuses: Vec<String> = desk.column("out/results.csv", "status");
    assert_eq!(statuses, ["pending", "pending", "finished", "finished"]);
}

#[test]
fn a_batch_script_and_a_single_task_are_alone() {
    for variables in [
        [("SLURM_NTASKS", "8"), ("SLURM_PROCID", "0")],
        [("PMIX_RANK", "0"), ("SLURM_STEP_NUM_TASKS", "1")],
    ] {
        let desk = desk();
        assert_eq!(sweep(&desk, "", &variables).status, 0);
        assert_eq!(
            desk.read("out/results.csv").matches(",finished,").count(),
            4
        );
    }
}

/// `mpirun` is a PMIx launcher too. Without its own count of the ranks, a process sees what it would under `srun`.
#[cfg(feature = "mpi")]
#[test]
fn the_tasks_of_a_pmix_launcher_share_the_runs_of_one_campaign_only() {
    let desk = desk();
    let launch = |options: &str| {
        let task = format!("unset OMPI_COMM_WORLD_SIZE; exec \"$0\" sweep study.ron {options}");
        reply(
            std::process::Command::new("mpirun")
                .current_dir(desk.path(""))
                .envs([
                    ("OMPI_MCA_btl", "self,vader"),
                    ("OMPI_MCA_oob_tcp_if_include", "lo"),
                ])
                .args("-n 2 --host localhost:2 --bind-to none --allow-run-as-root sh -c".split(' '))
                .args([&task, env!("CARGO_BIN_EXE_granule")]),
        )
    };
    let shared = launch("--out out");
    assert_eq!(shared.status, 0, "{}", shared.stderr);
    assert_eq!(shared.stderr.matches("finished after").count(), 4);
    let apart = launch("--out out$PMIX_RANK");
    assert!(
        apart.status == 2 && apart.stderr.contains("they differ"),
        "{}",
        apart.stderr
    );
}
