/** One run's replay, as a scene that shows one of its frames. */

import { AmbientLight, DirectionalLight, Group, type Plane, Scene, Vector3 } from "three";
import type { Frame, Replay } from "../data";
import { Bodies } from "./bodies";
import type { Colouring } from "./colouring";
import { type Cloud, decodeFrame } from "./decode";
import { Spheres } from "./spheres";
import type { Pane } from "./stage";

export class Film implements Pane {
  readonly isLight: boolean;
  readonly scene = new Scene();
  readonly bodies: Bodies;
  private readonly spheres: Spheres;
  private readonly shift: Vector3;
  private decoded: { frame: Frame; cloud: Cloud } | undefined;

  /** `run` is its number in the page. `origin` and `cut` are shared with the film beside it. */
  constructor(
    private readonly run: number,
    readonly replay: Replay,
    origin: Vector3,
    private readonly cut: Plane,
  ) {
    this.spheres = new Spheres(Math.max(...replay.frames.map((frame) => frame.count)));
    this.isLight = replay.frames.every((frame) => frame.count < 50_000);
    this.bodies = new Bodies(run, replay.meshes, cut);
    this.shift = new Vector3(...replay.origin).sub(origin);
    const contents = new Group().add(this.spheres.mesh, this.bodies.group);
    contents.position.copy(this.shift);
    const sun = new DirectionalLight("white", 2.2);
    sun.position.set(-0.4, -0.7, 1);
    this.scene.add(contents, sun, new AmbientLight("white", 1.2));
  }

  nearest(time: number): Frame {
    const distance = (frame: Frame) => Math.abs((frame.time ?? time) - time);
    return this.replay.frames.reduce((best, frame) => (distance(frame) < distance(best) ? frame : best));
  }

  /** Decodes a frame, and gives the function that shows it, so that two films can change at once. */
  async load(frame: Frame): Promise<(colouring: Colouring, classes?: string[]) => void> {
    const cloud = this.decoded?.frame === frame ? this.decoded.cloud : await decodeFrame(this.run, frame);
    this.decoded = { frame, cloud };
    const bodies = await this.bodies.load(frame);
    return (colouring, classes) => {
      this.spheres.show(cloud, colouring, classes);
      this.bodies.show(bodies);
    };
  }

  /** `pixel` is the length that one covers. */
  prepare(pixel: number): void {
    this.spheres.prepare(this.cut.clone().translate(this.shift.clone().negate()), pixel);
  }
}
