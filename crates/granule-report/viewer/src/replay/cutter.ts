/** The cutting plane and its controls. */

import { type Box3, Plane, type Vector3 } from "three";
import { html } from "../dom";
import { figure } from "../numbers";

const AXES = ["x", "y", "z"];

export class Cutter {
  /** What is behind it is hidden. */
  readonly plane = new Plane();
  readonly element: HTMLElement;
  onChange: () => void = () => {};
  private readonly axis = html(
    "select",
    { id: "cut-axis" },
    ["none", ...AXES].map((name) => html("option", {}, name)),
  );
  private readonly share = html("input", {
    id: "cut",
    type: "range",
    max: 200,
    value: 100,
    "aria-label": "Place of the cut",
  });
  private readonly flip = html("input", { id: "cut-flip", type: "checkbox" });
  private readonly place = html("output");
  private readonly details = html("span", {}, this.share, html("label", {}, this.flip, "Flip"), this.place);

  constructor(
    private readonly view: Box3,
    private readonly origin: Vector3,
    private readonly unit: string,
  ) {
    this.element = html("span", {}, html("label", {}, "Cut across", this.axis), this.details);
    this.element.addEventListener("input", () => {
      this.update();
      this.onChange();
    });
    this.update();
  }

  private update(): void {
    const axis = this.axis.selectedIndex - 1;
    this.details.hidden = axis < 0;
    if (axis < 0) {
      // A plane has to face somewhere, so it is put beyond anything that is drawn.
      this.plane.setComponents(0, 0, 1, 1e30);
      return;
    }
    const [low, high] = [this.view.min.getComponent(axis), this.view.max.getComponent(axis)];
    const at = low + ((high - low) * this.share.valueAsNumber) / Number(this.share.max);
    // The camera opens on the sides of high x and z and low y, and the cut should face it.
    const sign = (axis === 1) === this.flip.checked ? -1 : 1;
    this.plane.setComponents(0, 0, 0, -sign * at).normal.setComponent(axis, sign);
    const resolution = 10 ** Math.floor(Math.log10((high - low) / 200));
    const shown = Math.round((at + this.origin.getComponent(axis)) / resolution) * resolution;
    this.place.textContent = `${AXES[axis]} ${sign > 0 ? "≥" : "≤"} ${figure(shown, 10)}${this.unit}`;
  }
}
