/** One run's map of a surface, as a scene that shows one of its quantities. */

import {
  AmbientLight,
  BufferAttribute,
  BufferGeometry,
  Color,
  DirectionalLight,
  DoubleSide,
  Mesh,
  MeshLambertMaterial,
  Scene,
  type Vector3,
} from "three";
import type { SurfaceMap } from "../data";
import { RAMP } from "../palette";
import { type DecodedMap, decodeMap } from "../replay/decode";
import type { Pane } from "../replay/stage";

export const UNTOUCHED = "#c3c9d1";

export class Sheet implements Pane {
  readonly scene = new Scene();
  readonly isLight = true;
  private readonly geometry = new BufferGeometry();
  private readonly decoded: Promise<DecodedMap>;

  /** `origin` is shared with the sheet beside it. */
  constructor(
    readonly map: SurfaceMap,
    origin: Vector3,
  ) {
    const mesh = new Mesh(this.geometry, new MeshLambertMaterial({ vertexColors: true, side: DoubleSide }));
    mesh.position.set(...map.extent.min).sub(origin);
    // The light is mostly even, so that shading shows the shape and hardly changes the colours.
    const sun = new DirectionalLight("white", 0.9);
    sun.position.set(-0.4, -0.7, 1);
    this.scene.add(sun, new AmbientLight("white", 2.4));
    this.decoded = decodeMap(map).then((decoded) => {
      this.geometry.setAttribute("position", new BufferAttribute(decoded.corners, 3));
      this.geometry.setAttribute("color", new BufferAttribute(new Float32Array(decoded.corners.length), 3));
      this.geometry.computeVertexNormals();
      this.scene.add(mesh);
      return decoded;
    });
  }

  /** Colours the triangles by a quantity. The last colour stands for `top` and all above. */
  async show(quantity: string, top: number): Promise<void> {
    const values = (await this.decoded).values.get(quantity) ?? [];
    const [stops, untouched, colour] = [RAMP.map((stop) => new Color(stop)), new Color(UNTOUCHED), new Color()];
    const colours = this.geometry.getAttribute("color");
    for (const [triangle, value] of values.entries()) {
      const place = Math.min(value / top, 1) * (stops.length - 1);
      const [below, above] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
      if (value > 0 && below && above) colour.lerpColors(below, above, place % 1);
      else colour.copy(untouched);
      for (const corner of [0, 1, 2]) colours.setXYZ(3 * triangle + corner, colour.r, colour.g, colour.b);
    }
    colours.needsUpdate = true;
  }

  prepare(): void {}
}
