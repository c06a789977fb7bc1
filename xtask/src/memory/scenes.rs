//! The scenes whose memory is measured, each as changes to `xtask/scenes/memory.ron`.

type Settings = &'static [&'static str];

pub struct Case {
    pub name: &'static str,
    pub threads: usize,
    /// Groups of `KEY=VALUE` overrides, in order.
    pub settings: &'static [Settings],
    /// An override for each resolved run on which a model is first trained, and the override that uses the model.
    pub trained: Option<(Settings, &'static str)>,
}

const fn case(name: &'static str, threads: usize, settings: &'static [Settings]) -> Case {
    Case {
        name,
        threads,
        settings,
        trained: None,
    }
}

const FRAMES: Settings = &["output.frames=true"];
const MERGED: Settings = &["reduction=Aggregates()", "duration=0.12"];
/// Face-centred cubic, in which each sphere touches twelve.
const CLOSE_PACKED: Settings = &[
    "particles.0.cell=(0.01414,0.01414,0.01414)",
    "particles.0.basis=[(0,0,0),(0.5,0.5,0),(0.5,0,0.5),(0,0.5,0.5)]",
    "particles.0.repeats=(40,40,8)",
];
const FILL: Settings = &[
    r#"particles.0=Fill(region: Box(min: (0,0,0), max: (0.8,0.8,0.2)), count: 60000, sizes: Single(0.01), material: "ore")"#,
];
const DENSE: Settings = &[
    "particles.0.dense=true",
    "particles.0.region.max=(0.5,0.5,0.11)",
    "particles.0.count=30000",
];
const CLUMPS: Settings = &[
    r#"clumps={"rod": [(position: (-1,0,0), diameter: 1.5), (position: (0,0,0), diameter: 1.5), (position: (1,0,0), diameter: 1.5)]}"#,
    r#"particles.0.clump="rod""#,
];
const PLANAR: Settings = &[
    "planar=(thickness: 0.01)",
    "particles.0.origin=(0,0,0.005)",
    "particles.0.repeats=(4000,1,20)",
];
const PERIODIC: Settings = &["periodic=(x: (0,0.8), y: (0,0.8))"];
const MESH: Settings = &[r#"bodies.floor.shape=Mesh(path: "ground.stl")"#];
const EMITTER: Settings = &[
    r#"particles.0=Emit(region: Box(min: (0,0,0), max: (0.6,0.6,0.1)), rate: PerSecond(150000), sizes: Single(0.01), material: "ore")"#,
    "duration=0.2",
];
const FIELDS: Settings = &[
    "fields=(min: (0,0,0), max: (0.8,0.8,0.1), voxels: (100,100,20), every: 0.015, stress: true)",
];
const ELASTIC: Settings = &[
    r#"materials={"ore": (density: 1200)}"#,
    "bodies={}",
    "gravity=(0,0,0)",
    "duration=2e-4",
    "elastic=(potential: Bonds(stiffness: 2e4, reach: 0.015))",
];
const SHAKEN: Settings = &[
    "particles.0.repeats=(16,16,40)",
    "duration=0.02",
    r#"elastic.supports={"foot": (region: Box(min: (-1,-1,-1), max: (1,1,0.01)), drive: Sine(amplitude: (1e-4,0,0), frequency: 50))}"#,
];
/// A bed that sinks through a feeder as wide as itself.
const FEEDER: Settings = &[
    "particles.0.repeats=(80,80,5)",
    "bodies={}",
    r#"controls={"outflow": 0.04}"#,
    r#"outlets={"feeder": (region: Box(min: (-1,-1,-1), max: (1,1,0.01)), velocity: Control(name: "outflow", times: (0,0,-1)))}"#,
    "fields=(min: (0,0,-0.02), max: (0.8,0.8,0.06), voxels: (8,8,4), every: 0.005)",
    "duration=0.1",
];

/// The sets of scenes, with their titles.
pub const SETS: &[(&str, &[Case])] = &[("Scene", DEVELOPMENT), ("Later scene", LATER)];

/// The scenes that were at hand while the estimate was worked out.
const DEVELOPMENT: &[Case] = &[
    case("one-ball", 1, &[&["particles.0.repeats=(1,1,1)"]]),
    case(
        "thousand",
        2,
        &[&["particles.0.repeats=(10,10,10)", "duration=0.2"], FRAMES],
    ),
    case("cubic", 1, &[]),
    case("cubic-large", 2, &[&["particles.0.repeats=(140,140,10)"]]),
    case("cubic-frames", 2, &[FRAMES]),
    case("contact-frames", 1, &[FRAMES, &["output.contacts=true"]]),
    case("no-rolling", 1, &[&["materials.ore.rolling=0"]]),
    case("one-layer", 1, &[&["particles.0.repeats=(250,250,1)"]]),
    case("spaced", 2, &[&["particles.0.diameter=0.007"]]),
    case("close-packed", 1, &[CLOSE_PACKED]),
    case(
        "overlapping",
        2,
        &[&[
            "particles.0.diameter=0.0145",
            "particles.0.repeats=(50,50,10)",
        ]],
    ),
    case("fill", 1, &[FILL]),
    case(
        "fill-settles",
        2,
        &[
            FILL,
            &[
                "particles.0.count=20000",
                "particles.0.region.max=(0.5,0.5,0.1)",
                "duration=0.2",
            ],
        ],
    ),
    case("dense-fill", 1, &[FILL, DENSE]),
    case(
        "wide-sizes",
        2,
        &[
            FILL,
            &[
                "particles.0.sizes=LogNormal(median: 0.006, spread: 0.55, min: 0.003, max: 0.04)",
                "particles.0.region.max=(1,1,0.25)",
            ],
        ],
    ),
    case("clumps", 1, &[FILL, CLUMPS, &["particles.0.count=10000"]]),
    case(
        "clumps-settle",
        1,
        &[
            FILL,
            CLUMPS,
            &[
                "particles.0.count=4000",
                "particles.0.region.max=(0.4,0.4,0.12)",
                "duration=0.2",
            ],
        ],
    ),
    case("planar", 1, &[PLANAR]),
    case("periodic", 2, &[PERIODIC]),
    case("mesh", 1, &[MESH, &["particles.0.repeats=(80,80,4)"]]),
    case(
        "mesh-frames",
        2,
        &[MESH, FRAMES, &["particles.0.repeats=(10,10,4)"]],
    ),
    case("emitter", 1, &[EMITTER]),
    case("moreau-jean", 1, &[&["solver.scheme=MoreauJean"]]),
    case("staggered", 2, &[&["solver.scheme=Staggered"]]),
    case(
        "reference",
        1,
        &[&[
            "solver.reference=true",
            "particles.0.repeats=(70,70,4)",
            "duration=0.01",
        ]],
    ),
    case("fields", 1, &[FIELDS]),
    case(
        "aggregates",
        1,
        &[
            MERGED,
            &[
                "particles.0.repeats=(158,158,4)",
                "time_step=0.004",
                "duration=0.2",
            ],
        ],
    ),
    case(
        "aggregates-close-packed",
        2,
        &[
            MERGED,
            CLOSE_PACKED,
            &[
                "periodic=(x: (0,0.5656), y: (0,0.5656))",
                "particles.0.repeats=(40,40,4)",
            ],
        ],
    ),
    Case {
        trained: Some((
            &["controls.outflow=0.02", "controls.outflow=0.06"],
            r#"reduction=VelocityField(model: "full/model.gvf")"#,
        )),
        ..case("velocity-field", 1, &[FEEDER])
    },
    case("bonds-short", 1, &[ELASTIC]),
    case(
        "bonds-long",
        2,
        &[
            ELASTIC,
            &[
                "elastic.potential.reach=0.04",
                "particles.0.repeats=(30,30,30)",
            ],
        ],
    ),
    case(
        "lennard-jones",
        1,
        &[
            ELASTIC,
            FRAMES,
            &["elastic=(potential: LennardJones(epsilon: 0.01, sigma: 0.009), relax: Off)"],
        ],
    ),
    Case {
        trained: Some((
            &["seed=1"],
            r#"reduction=KarhunenLoeve(model: "full/model.gkl")"#,
        )),
        ..case("hybrid", 1, &[ELASTIC, SHAKEN])
    },
];

/// Scenes that were first measured when the estimate was final.
const LATER: &[Case] = &[
    case(
        "body-centred",
        2,
        &[
            &[
                "particles.0.cell=(0.01154,0.01154,0.01154)",
                "particles.0.basis=[(0,0,0),(0.5,0.5,0.5)]",
                "particles.0.repeats=(35,35,30)",
            ],
            FRAMES,
        ],
    ),
    case(
        "two-sizes",
        1,
        &[
            FILL,
            &[
                "particles.0.sizes=ByMass([(0.005, 0.3), (0.025, 0.7)])",
                "particles.0.count=50000",
                "particles.0.region.max=(0.45,0.45,0.13)",
                "duration=0.03",
            ],
        ],
    ),
    case(
        "planar-fill",
        2,
        &[
            FILL,
            &[
                "planar=(thickness: 0.01)",
                "particles.0.region.max=(20,0.01,0.3)",
                "particles.0.count=45000",
                "duration=0.06",
            ],
        ],
    ),
    case(
        "cohesive",
        1,
        &[&[
            "materials.ore.cohesion=0.01",
            "particles.0.repeats=(45,45,20)",
            "duration=0.01",
        ]],
    ),
    case(
        "gas",
        2,
        &[
            FILL,
            &[
                "gravity=(0,0,0)",
                "bodies={}",
                "periodic=(x: (0,0.8), y: (0,0.8), z: (0,0.2))",
                "particles.0.count=80000",
                "time_step=0.002",
            ],
        ],
    ),
    case(
        "tumbler",
        1,
        &[
            FILL,
            &[
                "bodies.floor.shape=Cylinder(from: (0,-1,0), to: (0,2,0), radius: 0.15, hollow: true)",
                "bodies.floor.motion=Spin(centre: (0,0,0), axis: (0,1,0), speed: 3)",
                "particles.0.region=Cylinder(from: (0,0,0), to: (0,0.5,0), radius: 0.148)",
                "particles.0.count=25000",
                "duration=0.08",
            ],
        ],
    ),
    case(
        "emitted-clumps",
        2,
        &[
            EMITTER,
            CLUMPS,
            &["particles.0.rate=PerSecond(60000)", "duration=0.1"],
            FRAMES,
        ],
    ),
    case(
        "merged-belt",
        2,
        &[
            MERGED,
            FRAMES,
            &[
                "bodies.floor.motion=Belt(velocity: (0.02,0,0))",
                "particles.0.repeats=(120,50,6)",
            ],
        ],
    ),
    case(
        "fields-frames",
        2,
        &[
            FRAMES,
            &[
                "fields=(min: (0,0,0), max: (0.8,0.8,0.1), voxels: (120,120,15))",
                "particles.0.repeats=(70,70,6)",
            ],
        ],
    ),
    case(
        "bonded-sheet",
        2,
        &[
            ELASTIC,
            PLANAR,
            &[
                "particles.0.repeats=(400,1,300)",
                "elastic.potential.reach=0.025",
                "elastic.integrator=Gear",
                "duration=1e-4",
            ],
        ],
    ),
];
