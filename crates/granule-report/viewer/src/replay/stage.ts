/** The canvas and the camera. Several panes are drawn side by side, or one above the other if it is upright, from one point of view. */

import { type Box3, OrthographicCamera, type Scene, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { attachKeys } from "./keys";

const BACKGROUND = "#f3f5f8";
/** The share of a pane that the scene takes at first. */
const FILL = 0.92;
/** How far in front of and behind the scene things are still drawn, in its diagonals. */
const DEPTH = 20;

/** What one part of the canvas shows. */
export interface Pane {
  scene: Scene;
  /** Whether it is cheap enough to be drawn at twice the size. */
  isLight: boolean;
  /** Called before each drawing, with the length that a pixel covers. */
  prepare(pixel: number): void;
}

export class Stage {
  readonly camera = new OrthographicCamera();
  /** Called after each drawing, with the length that a pixel of the page covers. */
  onDraw: (pixel: number) => void = () => {};
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly direction = new Vector3();
  private isDue = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
    private readonly panes: Pane[],
    private readonly view: Box3,
    flatAxis: number | null,
  ) {
    this.renderer = new WebGLRenderer({ canvas, context });
    this.renderer.localClippingEnabled = true;
    this.renderer.setClearColor(BACKGROUND);
    this.renderer.setScissorTest(true);

    const size = view.getSize(new Vector3());
    if (flatAxis !== null) this.direction.setComponent(flatAxis, flatAxis === 1 ? -1 : 1);
    else if (size.y > 1.5 * size.x) this.direction.set(0.85, -0.4, 0.42).normalize();
    else this.direction.set(0.4, -0.85, 0.42).normalize();
    this.camera.up.set(0, flatAxis === 2 ? 1 : 0, flatAxis === 2 ? 0 : 1);
    [this.camera.near, this.camera.far] = [-DEPTH * size.length(), DEPTH * size.length()];
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    // The controls take every touch for themselves, but a swipe up or down must scroll the page.
    canvas.style.touchAction = "pan-y";
    attachKeys(canvas, this.controls, () => this.reset());
    this.controls.addEventListener("change", () => this.request());
    this.reset();
    new ResizeObserver(() => this.draw()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.request());
  }

  reset(): void {
    this.view.getCenter(this.controls.target);
    const distance = this.view.min.distanceTo(this.view.max);
    this.camera.position.copy(this.controls.target).addScaledVector(this.direction, distance);
    this.camera.zoom = 1;
    this.controls.update();
    this.request();
  }

  request(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      if (this.isDue) this.draw();
    });
  }

  draw(): void {
    this.isDue = false;
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (width === 0 || height === 0) return;
    // Impostors have no edges for multisampling to smooth, so they are drawn large and scaled down.
    const isLight = this.panes.every((pane) => pane.isLight);
    const ratio = isLight ? 2 : Math.min(devicePixelRatio, 2);
    if (this.canvas.width !== Math.floor(width * ratio) || this.canvas.height !== Math.floor(height * ratio)) {
      this.renderer.setDrawingBufferSize(width, height, ratio);
    }
    const [count, isUpright] = [this.panes.length, height > width];
    const [across, up] = isUpright ? [width, height / count] : [width / count, height];
    const pixel = this.fit(across, up) / this.camera.zoom;
    for (const [index, pane] of this.panes.entries()) {
      const [left, bottom] = isUpright ? [0, (count - 1 - index) * up] : [index * across, 0];
      this.renderer.setViewport(left, bottom, across, up);
      this.renderer.setScissor(left, bottom, across, up);
      pane.prepare(pixel / ratio);
      this.renderer.render(pane.scene, this.camera);
    }
    this.onDraw(pixel);
  }

  /** Sizes the camera so that the opening view fills a pane, and gives the length of a pixel then. */
  private fit(width: number, height: number): number {
    const size = this.view.getSize(new Vector3());
    const span = (along: Vector3) => size.dot(new Vector3(...along.toArray().map(Math.abs)));
    const right = this.camera.up.clone().cross(this.direction).normalize();
    const pixel = Math.max(span(right) / width, span(this.direction.clone().cross(right)) / height) / FILL;
    [this.camera.left, this.camera.right] = [(-pixel * width) / 2, (pixel * width) / 2];
    [this.camera.bottom, this.camera.top] = [(-pixel * height) / 2, (pixel * height) / 2];
    this.camera.updateProjectionMatrix();
    return pixel;
  }
}
