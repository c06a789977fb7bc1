/** The axes and the scale bar in the corner of the picture. */

import { type Camera, Vector3 } from "three";
import { html, svg } from "../dom";
import { figure, length, roundDown } from "../numbers";
import { category } from "../palette";

const LONGEST_BAR = 120;

export function gauges(camera: Camera, pixel: number, hasUnits: boolean): Element[] {
  const toView = camera.quaternion.clone().invert();
  const arms = ["x", "y", "z"].flatMap((name, axis) => {
    const { x, y } = new Vector3().setComponent(axis, 1).applyQuaternion(toView);
    if (Math.hypot(x, y) < 0.15) return [];
    return [
      svg("line", { x2: 20 * x, y2: -20 * y, stroke: category(axis) }),
      svg("text", { x: 28 * x, y: 4 - 28 * y }, name),
    ];
  });
  const span = roundDown(LONGEST_BAR * pixel);
  return [
    svg("svg", { viewBox: "-36 -36 72 72", "aria-hidden": "true" }, arms),
    html("div", { style: `width: ${span / pixel}px` }, hasUnits ? length(span) : figure(span)),
  ];
}
