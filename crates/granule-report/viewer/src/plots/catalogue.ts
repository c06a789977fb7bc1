/** Which plot each column of `series.csv` belongs in. One that is not known here gets a plot of its own. */

import { words } from "../numbers";

export const GROUPS = [
  "Stress",
  "Energy",
  "Flow",
  "Reduction",
  "Measures",
  "Forces",
  "Joints",
  "Motion",
  "Structure",
  "Solver",
  "Other",
] as const;

export interface Place {
  group: (typeof GROUPS)[number];
  title: string;
  unit: string;
  /** The curve's name within the plot. */
  curve: string;
}

/** In a title and a curve's name, `$1` and `$2` stand for what the pattern caught. The first match counts. */
type Rule = [pattern: RegExp, group: Place["group"], title: string, unit?: string, curve?: string];

const RULES: Rule[] = [
  [/^kinetic_energy$/, "Energy", "Kinetic energy", "J"],
  [/^potential_energy$/, "Energy", "Potential energy", "J"],
  [/^work_in$/, "Energy", "Energy ledger", "J", "work in"],
  [/^dissipated$/, "Energy", "Energy ledger", "J", "dissipated"],
  [/^energy_error$/, "Energy", "Energy ledger", "J", "unexplained"],
  [/^energy$/, "Energy", "Energy", "J"],
  [/^particles$/, "Flow", "Particles"],
  [/^flow_(.*)$/s, "Flow", "Flow into $1", "kg/s"],
  [/^reduction_level$/, "Reduction", "Reduction level h"],
  [/^outside_basis$/, "Reduction", "Outside the basis"],
  [/^estimated_error$/, "Reduction", "Estimated error"],
  [/^force_(.*)_([xyz])$/s, "Forces", "Force on $1", "N", "$2"],
  [/^joint_(.*)_force_([xyz])$/s, "Joints", "$1: force", "N", "$2"],
  [/^joint_(.*)_torque_([xyz])$/s, "Joints", "$1: torque", "N m", "$2"],
  [/^joint_(.*)_motor_work$/s, "Joints", "$1: motor's work", "J"],
  [/^measure_(.*)_force_([xyz])$/s, "Measures", "$1: force", "N", "$2"],
  [/^measure_(.*)_torque_([xyz]|axis)$/s, "Measures", "$1: torque", "N m", "$2"],
  [/^measure_(.*)_angle$/s, "Measures", "$1: angle", "degrees"],
  [/^measure_(.*)_slow_mass$/s, "Measures", "$1: slow material", "kg"],
  [/^measure_(.*)_blocked$/s, "Measures", "$1: blocked"],
  [/^measure_(.*)_since$/s, "Measures", "$1: blocked since", "s"],
  [/^measure_(.*)_place_([xyz])$/s, "Measures", "$1: place of the blockage", "m", "$2"],
  [/^measure_(.*)_mass$/s, "Measures", "$1: mass", "kg"],
  [/^measure_(.*)_particles$/s, "Measures", "$1: particles"],
  [/^measure_(.*)_((?:in|out)?flow)$/s, "Measures", "$1: flow", "kg/s", "$2"],
  [/^measure_(.*)_total$/s, "Measures", "$1: mass that has passed", "kg"],
  [/^measure_(.*)_impact_energy$/s, "Measures", "$1: energy taken", "J", "impacts"],
  [/^measure_(.*)_sliding_work$/s, "Measures", "$1: energy taken", "J", "sliding"],
  [/^measure_(.*)_volume$/s, "Measures", "$1: volume worn", "m³"],
  [/^measure_(.*)_greatest_depth$/s, "Measures", "$1: greatest depth worn", "m"],
  [/^measure_(.*)_volume_rate$/s, "Measures", "$1: rate of wear so far", "m³/s"],
  [/^measure_(.*)_greatest_depth_rate$/s, "Measures", "$1: rate of wear at the worst place", "m/s"],
  [/^measure_(.*)_deepest_([xyz])$/s, "Measures", "$1: worst place", "m", "$2"],
  [/^measure_(.*)_power$/s, "Measures", "$1: power", "W"],
  [/^measure_(.*)_(d[159]0)$/s, "Measures", "$1: size", "m", "$2"],
  [/^measure_(.*)_density$/s, "Measures", "$1: bulk density", "kg/m³"],
  [/^measure_(.*)_solid_fraction$/s, "Measures", "$1: solid fraction"],
  [/^measure_(.*)_index$/s, "Measures", "$1: mixing index"],
  [/^measure_(.*)_count$/s, "Measures", "$1: stays that have ended"],
  [/^measure_(.*)_(mean|deviation|p[159]0)$/s, "Measures", "$1: residence time", "s", "$2"],
  [/^com_([xyz])$/, "Motion", "Centre of mass", "m", "$1"],
  [/^position_(.*)_([xyz])$/s, "Motion", "Position of $1", "m", "$2"],
  [/^pressure$/, "Stress", "Pressure"],
  [/^stress_deviatoric$/, "Stress", "Deviatoric stress"],
  [/^stress_([xyz]{2})$/, "Stress", "Stress", "", "$1"],
  [/^fabric_(.*)$/, "Structure", "Fabric, $1"],
  [/^coordination$/, "Structure", "Coordination"],
  [/^rattlers$/, "Structure", "Share of rattlers"],
  [/^fraction$/, "Structure", "Packing fraction"],
  [/^(mean|max)_overlap$/, "Solver", "Overlap", "m", "$1"],
  [/^summed_overlap$/, "Solver", "Summed overlap", "m"],
  [/^time_step$/, "Solver", "Time step", "s"],
  [/^contacts$/, "Solver", "Contacts"],
  [/^iterations$/, "Solver", "Iterations", "", "all"],
  [/^frictionless_iterations$/, "Solver", "Iterations", "", "frictionless"],
  [/^residual$/, "Solver", "Residual"],
  [/^wall_seconds$/, "Solver", "Time on the clock", "s"],
];

const HINGE: Rule[] = [
  [/^joint_(.*)_motor_force$/s, "Joints", "$1: motor's torque", "N m"],
  [/^joint_(.*)_position$/s, "Joints", "$1: angle", "rad"],
  [/^joint_(.*)_speed$/s, "Joints", "$1: angular speed", "rad/s"],
];

const SLIDER: Rule[] = [
  [/^joint_(.*)_motor_force$/s, "Joints", "$1: motor's force", "N"],
  [/^joint_(.*)_position$/s, "Joints", "$1: position", "m"],
  [/^joint_(.*)_speed$/s, "Joints", "$1: speed", "m/s"],
];

/** The rules for a joint's motion and motor. A lock has neither, and without the scene the kind is not known. */
function jointRules(kind: string | undefined): Rule[] {
  if (kind === "Hinge") return HINGE;
  return kind === "Slider" ? SLIDER : SLIDER.map(([pattern, group, title]) => [pattern, group, title]);
}

/** `joints` has the kind of each joint, by name. */
export function place(column: string, joints: Record<string, string> = {}): Place {
  const joint = /^joint_(.*)_(?:motor_force|position|speed)$/s.exec(column)?.[1];
  const rule = (joint === undefined ? RULES : jointRules(joints[joint])).find(([pattern]) => pattern.test(column));
  if (!rule) return { group: "Other", title: words(column), unit: "", curve: "" };
  const [pattern, group, title, unit = "", curve = ""] = rule;
  return { group, title: column.replace(pattern, title), unit, curve: column.replace(pattern, curve) };
}
