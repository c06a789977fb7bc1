/** Turning, moving and zooming the view from the keyboard. */

import type { OrbitControls } from "three/addons/controls/OrbitControls.js";

/** What one press does: the turn in radians, the move in pixels, and the factor of the zoom. */
const [TURN, MOVE, ZOOM] = [Math.PI / 18, 30, 0.8];

const ARROWS: Record<string, [right: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** An arrow does what a drag in its direction would. */
export function attachKeys(canvas: HTMLCanvasElement, controls: OrbitControls, reset: () => void): void {
  canvas.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const arrow = ARROWS[event.key];
    if (arrow && event.shiftKey) {
      controls.pan(MOVE * arrow[0], MOVE * arrow[1]);
    } else if (arrow) {
      controls.rotateLeft(TURN * arrow[0]);
      controls.rotateUp(TURN * arrow[1]);
    } else if (event.key === "+" || event.key === "=") {
      controls.dollyIn(ZOOM);
    } else if (event.key === "-") {
      controls.dollyOut(ZOOM);
    } else if (event.key === "0" || event.key === "Home") {
      reset();
    } else {
      return;
    }
    event.preventDefault();
  });
}
