/** What `src/html/` of the crate serialises into the page. Numbers that were not finite are `null`. */

export type Triple = [number, number, number];
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface Content {
  title: string;
  version: string;
  comparison: Figures | null;
  /** One, or the reference and the other. */
  runs: [Run, ...Run[]];
}

export interface Figures {
  table: { title: string; rows: string[][] }[];
  notes: string[];
  speed_up: number | null;
  verdict: string | null;
}

export interface Run {
  name: string;
  summary: Record<string, Json> | null;
  scene: string | null;
  outline: Outline;
  series: Series | null;
  stretches: Stretches | null;
  replay: Replay | null;
  surfaces: SurfaceMap[];
  notes: string[];
  problems: string[];
}

export interface Outline {
  /** The kind of each joint, by name. */
  joints: Record<string, string>;
  reduction: string | null;
  isElastic: boolean;
}

/** Each column's exact mean between each edge and the next. */
export interface Stretches {
  edges: number[];
  columns: { name: string; means: (number | null)[]; spans: number[] | null }[];
}

export interface Series {
  against: string;
  curves: Column[];
}

export interface Column {
  name: string;
  x: (number | null)[];
  y: (number | null)[];
}

export interface Replay {
  origin: Triple;
  view: { min: Triple; max: Triple };
  flatAxis: number | null;
  materials: string[];
  usedMaterials: number[];
  frames: [Frame, ...Frame[]];
  meshes: PackedMesh[];
}

export type Label = "material" | "reduced" | "contacts";

export interface Frame {
  time: number | null;
  strain: number | null;
  block: number;
  count: number;
  total: number;
  step: number;
  sizes: [number, number];
  leastSpeed: number | null;
  fastSpeed: number;
  labels: [Label, number][];
  bodies: { mesh: number; pose: number[] | null }[];
}

export interface PackedMesh {
  block: number;
  vertices: number;
  triangles: number;
  min: Triple;
  step: number;
}

export interface SurfaceMap {
  name: string;
  triangles: number;
  extent: { min: Triple; max: Triple };
  step: number;
  /** Each one's name and greatest value. */
  quantities: [string, number][];
  block: string;
}

export function readContent(): Content {
  return JSON.parse(document.getElementById("content")?.textContent ?? "");
}

/** A packing has no clock, and any consistent units. */
export function isPacking(run: Run): boolean {
  return run.summary?.jammed !== undefined || ["strain", "iteration"].includes(run.series?.against ?? "");
}
