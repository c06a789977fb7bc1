/**
 * Particles as impostors: one triangle each, shaded and given depth as a sphere, which is exact
 * under an orthographic camera. They are read from textures in a single plain draw, because
 * software renderers, as on remote desktops, are very slow at instancing.
 */

import {
  BufferGeometry,
  DataTexture,
  FloatType,
  LinearFilter,
  Mesh,
  type Plane,
  RedFormat,
  RGBAFormat,
  ShaderMaterial,
  Vector2,
  Vector4,
} from "three";
import { NEUTRAL, RAMP } from "../palette";
import type { Colouring } from "./colouring";
import type { Cloud } from "./decode";

/** Texels in a row. Every WebGL 2 has this many. */
const ROW = 2048;

const VERTEX = `
uniform highp sampler2D balls, values;
uniform sampler2D palette;
uniform vec2 toPalette;
uniform vec4 cut;
uniform float pixel;
out vec2 offset;
flat out vec3 tint;
flat out vec3 shape;
void main() {
  int index = gl_VertexID / 3, corner = gl_VertexID % 3;
  ivec2 texel = ivec2(index % ${ROW}, index / ${ROW});
  vec4 ball = texelFetch(balls, texel, 0);
  tint = textureLod(palette, vec2(texelFetch(values, texel, 0).r * toPalette.x + toPalette.y, 0.5), 0.0).rgb;
  // What is smaller than a pixel would flicker.
  float radius = dot(cut.xyz, ball.xyz) + cut.w < 0.0 ? 0.0 : max(ball.w, 0.75 * pixel);
  offset = corner == 0 ? vec2(0.0, 2.0) : vec2(corner == 1 ? -1.7321 : 1.7321, -1.0);
  gl_Position = projectionMatrix * (modelViewMatrix * vec4(ball.xyz, 1.0) + vec4(radius * offset, 0.0, 0.0));
  // The centre's depth, what the radius adds to it, and how much shading the size on screen bears.
  shape = vec3(0.5 * gl_Position.z + 0.5, 0.5 * radius * projectionMatrix[2][2], min(1.0, 0.3 + 0.2 * radius / pixel));
}`;

const FRAGMENT = `
in vec2 offset;
flat in vec3 tint;
flat in vec3 shape;
void main() {
  float height = 1.0 - dot(offset, offset);
  if (height < 0.0) discard;
  vec3 normal = vec3(offset, sqrt(height));
  float lit = max(dot(normal, vec3(-0.35, 0.5, 0.79)), 0.0);
  vec3 shaded = tint * (0.42 + 0.5 * lit + 0.2 * normal.z) + 0.16 * pow(lit, 24.0);
  gl_FragColor = vec4(mix(0.85 * tint, shaded, shape.z), 1.0);
  gl_FragDepth = shape.x + shape.y * normal.z;
}`;

export class Spheres {
  readonly mesh: Mesh;
  private readonly balls: Float32Array;
  private readonly values: Float32Array;
  private readonly uniforms;

  constructor(capacity: number) {
    const rows = Math.max(1, Math.ceil(capacity / ROW));
    this.balls = new Float32Array(4 * ROW * rows);
    this.values = new Float32Array(ROW * rows);
    const palette = new DataTexture(new Uint8Array(4 * ROW), ROW, 1);
    palette.magFilter = LinearFilter;
    this.uniforms = {
      balls: { value: new DataTexture(this.balls, ROW, rows, RGBAFormat, FloatType) },
      values: { value: new DataTexture(this.values, ROW, rows, RedFormat, FloatType) },
      palette: { value: palette },
      toPalette: { value: new Vector2() },
      cut: { value: new Vector4() },
      pixel: { value: 0 },
    };
    const material = new ShaderMaterial({ uniforms: this.uniforms, vertexShader: VERTEX, fragmentShader: FRAGMENT });
    this.mesh = new Mesh(new BufferGeometry(), material);
    this.mesh.frustumCulled = false;
    this.mesh.geometry.setDrawRange(0, 0);
  }

  /** `classes` has the colour of each whole value, unless the colouring is a ramp. */
  show({ count, centres, values }: Cloud, { quantity, ramp }: Colouring, classes: string[] = []): void {
    for (let index = 0; index < count; index++) {
      for (let axis = 0; axis < 3; axis++) this.balls[4 * index + axis] = centres[3 * index + axis] ?? 0;
      this.balls[4 * index + 3] = (values.size[index] ?? 0) / 2;
    }
    this.values.set(values[quantity] ?? new Float32Array(count));
    this.mesh.geometry.setDrawRange(0, 3 * count);

    const { balls, palette, toPalette } = this.uniforms;
    palette.value.image.data?.set(ramp ? rampTexels() : classTexels(classes));
    const slope = ramp && ramp.high > ramp.low ? 1 / (ramp.high - ramp.low) : 0;
    if (ramp) toPalette.value.set(slope, -slope * ramp.low);
    else toPalette.value.set(1 / ROW, 0.5 / ROW);
    for (const texture of [balls, this.uniforms.values, palette]) texture.value.needsUpdate = true;
  }

  /** Hides those whose centres are behind `cut`. `pixel` is the length that one covers. */
  prepare(cut: Plane, pixel: number): void {
    this.uniforms.cut.value.set(cut.normal.x, cut.normal.y, cut.normal.z, cut.constant);
    this.uniforms.pixel.value = pixel;
  }
}

function channels(colour = NEUTRAL): number[] {
  return [...[1, 3, 5].map((start) => Number.parseInt(colour.slice(start, start + 2), 16)), 255];
}

function classTexels(colours: string[]): number[] {
  return colours.slice(0, ROW).flatMap((colour) => channels(colour));
}

function rampTexels(): Uint8Array {
  const stops = RAMP.map((colour) => channels(colour));
  return new Uint8Array(4 * ROW).map((_, place) => {
    const along = (Math.floor(place / 4) / ROW) * (stops.length - 1);
    const stop = (index: number) => stops[index]?.[place % 4] ?? 0;
    return stop(Math.floor(along)) * (1 - (along % 1)) + stop(Math.floor(along) + 1) * (along % 1);
  });
}
