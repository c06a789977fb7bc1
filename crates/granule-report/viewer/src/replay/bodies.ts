/** Bodies, drawn translucent with their sharp edges, so that the material inside them can be seen. */

import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  EdgesGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshLambertMaterial,
  type Object3D,
  type Plane,
} from "three";
import type { Frame, PackedMesh } from "../data";
import { decodeMesh } from "./decode";

const SHARP_DEGREES = 30;
/** Finding the edges of a larger mesh would stall the page. */
const MOST_OUTLINED_TRIANGLES = 30_000;

export class Bodies {
  readonly group = new Group();
  private readonly shapes = new Map<number, Promise<Object3D>>();
  private readonly surface: MeshLambertMaterial;
  private readonly outline: LineBasicMaterial;

  constructor(
    private readonly run: number,
    private readonly meshes: PackedMesh[],
    cut: Plane,
  ) {
    const shared = { transparent: true, depthWrite: false, clippingPlanes: [cut] };
    this.surface = new MeshLambertMaterial({
      ...shared,
      color: "#8e9cad",
      opacity: 0.16,
      side: DoubleSide,
      forceSinglePass: true,
      flatShading: true,
    });
    this.outline = new LineBasicMaterial({ ...shared, color: "#46546a", opacity: 0.7 });
  }

  /** The bodies of a frame, ready to be shown. */
  load(frame: Frame): Promise<Object3D[]> {
    return Promise.all(
      frame.bodies.map(async ({ mesh, pose }) => {
        const shape = this.shapes.get(mesh) ?? this.build(this.meshes[mesh]);
        this.shapes.set(mesh, shape);
        const body = await shape;
        const placed = body.clone();
        if (pose) {
          const column = (index: number) => [...pose.slice(3 * index, 3 * index + 3), index === 3 ? 1 : 0];
          placed.applyMatrix4(new Matrix4().fromArray([0, 1, 2, 3].flatMap(column)));
        }
        return placed;
      }),
    );
  }

  show(bodies: Object3D[]): void {
    this.group.clear();
    for (const body of bodies) this.group.add(body);
  }

  private async build(mesh: PackedMesh | undefined): Promise<Object3D> {
    if (!mesh?.triangles) return new Group();
    const [vertices, corners] = await decodeMesh(this.run, mesh);
    const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(vertices, 3));
    geometry.setIndex(new BufferAttribute(corners, 1));
    const shape = new Group().add(new Mesh(geometry, this.surface));
    if (mesh.triangles <= MOST_OUTLINED_TRIANGLES) {
      // Three.js joins vertices that are within a fixed distance, so it is given them in steps of the grid.
      const enlarged = geometry.clone().scale(1 / mesh.step, 1 / mesh.step, 1 / mesh.step);
      const edges = new EdgesGeometry(enlarged, SHARP_DEGREES).scale(mesh.step, mesh.step, mesh.step);
      shape.add(new LineSegments(edges, this.outline));
    }
    return shape;
  }
}
