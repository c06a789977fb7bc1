/** Unpacks frames and meshes when they are needed. The formats are set in the crate's `src/html/`. */

import type { Frame, Label, PackedMesh, SurfaceMap } from "../data";

const SIZE_LEVELS = 127;
const SPEED_LEVELS = 16;
const MAP_LEVELS = 1000;

export type Quantity = "speed" | "size" | Label;

export interface Cloud {
  count: number;
  centres: Float32Array;
  values: Partial<Record<Quantity, Float32Array>> & { size: Float32Array };
}

/** Whole numbers at seven bits to a byte. */
class Block {
  private place = 0;

  private constructor(private readonly bytes: Uint8Array) {}

  static open(run: number, index: number): Promise<Block> {
    return Block.inflate(document.getElementById(`block-${run}-${index}`)?.textContent ?? "");
  }

  static async inflate(base64: string): Promise<Block> {
    const text = atob(base64);
    const deflated = new Uint8Array(text.length);
    for (let place = 0; place < text.length; place++) deflated[place] = text.charCodeAt(place);
    const inflated = new Response(deflated).body?.pipeThrough(new DecompressionStream("deflate"));
    return new Block(new Uint8Array(await new Response(inflated).arrayBuffer()));
  }

  next(): number {
    for (let value = 0, weight = 1; ; weight *= 128) {
      const byte = this.bytes[this.place++] ?? 0;
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  nextSigned(): number {
    const value = this.next();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  /** Fills one coordinate of every point from differences on a grid. */
  coordinate(points: Float32Array, axis: number, start: number, step: number): void {
    for (let place = axis, site = 0; place < points.length; place += 3) {
      site += this.nextSigned();
      points[place] = start + site * step;
    }
  }

  /** Values that are stored as levels, of which there are few. */
  levels(count: number, meaning: (level: number) => number): Float32Array {
    const common = Float32Array.from({ length: 256 }, (_, level) => meaning(level));
    const values = new Float32Array(count);
    for (let index = 0; index < count; index++) {
      const level = this.next();
      values[index] = common[level] ?? meaning(level);
    }
    return values;
  }
}

export async function decodeFrame(run: number, frame: Frame): Promise<Cloud> {
  const block = await Block.open(run, frame.block);
  const { count, leastSpeed } = frame;
  const centres = new Float32Array(3 * count);
  for (const axis of [2, 1, 0]) block.coordinate(centres, axis, 0, frame.step);
  const [least, greatest] = frame.sizes;
  const values: Cloud["values"] = {
    size: block.levels(count, (level) => least * (greatest / least) ** (level / SIZE_LEVELS)),
  };
  if (leastSpeed !== null) {
    values.speed = block.levels(count, (level) => (level === 0 ? 0 : leastSpeed * 2 ** (level / SPEED_LEVELS)));
  }
  for (const [label] of frame.labels) values[label] = block.levels(count, (level) => level);
  return { count, centres, values };
}

export async function decodeMesh(run: number, mesh: PackedMesh): Promise<[Float32Array, Uint32Array]> {
  const block = await Block.open(run, mesh.block);
  const vertices = new Float32Array(3 * mesh.vertices);
  for (const [axis, start] of mesh.min.entries()) block.coordinate(vertices, axis, start, mesh.step);
  const corners = new Uint32Array(3 * mesh.triangles);
  for (let place = 0, corner = 0; place < corners.length; place++) {
    corner += block.nextSigned();
    corners[place] = corner;
  }
  return [vertices, corners];
}

export interface DecodedMap {
  /** Measured from the least corner of the map's extent. */
  corners: Float32Array;
  /** Each quantity's value on each triangle. */
  values: Map<string, Float32Array>;
}

export async function decodeMap(map: SurfaceMap): Promise<DecodedMap> {
  const block = await Block.inflate(map.block);
  const corners = new Float32Array(9 * map.triangles);
  for (const axis of [0, 1, 2]) block.coordinate(corners, axis, 0, map.step);
  const levels = (greatest: number) => block.levels(map.triangles, (level) => (greatest * level) / MAP_LEVELS);
  return { corners, values: new Map(map.quantities.map(([name, greatest]) => [name, levels(greatest)])) };
}
