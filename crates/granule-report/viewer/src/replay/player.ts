/** Joins the controls to the picture. */

import { Box3, Vector3 } from "three";
import type { Frame, Replay, Run } from "../data";
import { html } from "../dom";
import { figure } from "../numbers";
import { type Colouring, colourings, legend } from "./colouring";
import { Cutter } from "./cutter";
import { Film } from "./film";
import { gauges } from "./gauges";
import { Stage } from "./stage";
import { Timeline } from "./timeline";

/** A run that has a replay. */
export interface Shown extends Run {
  number: number;
  replay: Replay;
}

export class Player {
  readonly element: HTMLElement;
  /** Called with the time or the strain of each frame that is shown. */
  onMoment: (moment: number) => void = () => {};
  private readonly films: Film[];
  private readonly stage: Stage;
  private readonly timeline: Timeline;
  private readonly colourings: [Colouring, ...Colouring[]];
  private readonly colour: HTMLSelectElement;
  private readonly legend = html("div", { class: "legend" });
  private readonly speedRange: HTMLElement;
  private readonly captions = html("div", { class: "captions" });
  private updating: Promise<void> | undefined;
  private isStale = false;

  constructor(
    canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
    private readonly runs: [Shown, ...Shown[]],
    private readonly isPacking: boolean,
  ) {
    const replays = runs.map((run) => run.replay);
    const origin = new Vector3(...runs[0].replay.origin);
    const view = new Box3();
    for (const { view: own, origin: ownOrigin } of replays) {
      view.union(new Box3().setFromArray([...own.min, ...own.max]).translate(new Vector3(...ownOrigin).sub(origin)));
    }
    const cutter = new Cutter(view, origin, isPacking ? "" : " m");
    this.films = runs.map(({ number, replay }) => new Film(number, replay, origin, cutter.plane));
    this.stage = new Stage(canvas, context, this.films, view, runs[0].replay.flatAxis);
    cutter.onChange = () => this.stage.request();
    const corner = html("div", { class: "gauges" });
    this.stage.onDraw = (pixel) => corner.replaceChildren(...gauges(this.stage.camera, pixel, !isPacking));

    this.timeline = new Timeline(replays, () => this.update());
    this.colourings = colourings(runs, !isPacking);
    const options = this.colourings.map(({ quantity, title }) => html("option", { value: quantity }, title));
    this.colour = html("select", { id: "colour" }, options);
    this.colour.addEventListener("input", () => void this.update());
    this.speedRange = this.speedField();
    const reset = html("button", {}, "Reset view");
    reset.addEventListener("click", () => this.stage.reset());

    this.element = html(
      "div",
      { class: "card player" },
      html(
        "div",
        { class: "tools" },
        html("label", {}, "Colour by", this.colour),
        this.bodySwitch(),
        cutter.element,
        reset,
      ),
      html("div", { class: "picture" }, canvas, this.captions, corner),
      html("div", { class: "tools" }, this.legend, this.speedRange),
      this.timeline.element,
    );
  }

  /** Brings the picture up to the controls. Frames that the slider passes meanwhile are skipped. */
  update(): Promise<void> {
    this.isStale = true;
    this.element.ariaBusy = "true";
    this.updating ??= this.catchUp().finally(() => {
      this.updating = undefined;
      this.element.ariaBusy = "false";
    });
    return this.updating;
  }

  private async catchUp(): Promise<void> {
    while (this.isStale) {
      this.isStale = false;
      const { time } = this.timeline;
      const frames = this.films.map((film) => film.nearest(time));
      const loaded = await Promise.all(this.films.map((film) => film.load(film.nearest(time))));
      const colouring = this.colourings[this.colour.selectedIndex] ?? this.colourings[0];
      for (const [index, show] of loaded.entries()) show(colouring, colouring.palettes?.[index]);
      this.stage.draw();
      this.legend.replaceChildren(...legend(colouring));
      this.speedRange.hidden = colouring.quantity !== "speed";
      this.captions.replaceChildren(...frames.map((frame, index) => this.caption(frame, index)));
      this.timeline.label.textContent = this.isPacking ? `point ${figure(time)}` : `${figure(time)} s`;
      this.onMoment((this.isPacking ? frames[0]?.strain : frames[0]?.time === null ? null : time) ?? Number.NaN);
    }
  }

  private caption({ time, strain, count, total }: Frame, index: number): HTMLElement {
    const moment =
      strain === null ? !this.isPacking && time !== null && `${figure(time)} s` : `strain ${figure(strain)}`;
    const particles = `${count < total ? `${figure(count)} of ` : ""}${figure(total)} particle${total === 1 ? "" : "s"}`;
    const name = this.runs.length > 1 && html("b", {}, this.runs[index]?.name ?? "");
    return html("div", {}, name, `${moment || "At the end"} · ${particles}`);
  }

  /** The field for the speed at which the colours end. While it holds no positive number, the page's own choice holds. */
  private speedField(): HTMLElement {
    const ramp = this.colourings.find(({ quantity }) => quantity === "speed")?.ramp;
    const chosen = ramp?.high ?? 1;
    const field = html("input", {
      id: "top-speed",
      type: "number",
      min: 0,
      step: "any",
      value: chosen,
      placeholder: chosen,
    });
    field.addEventListener("input", () => {
      if (ramp) ramp.high = field.valueAsNumber > 0 ? field.valueAsNumber : chosen;
      void this.update();
    });
    return html("label", {}, "Colours end at", field, "m/s");
  }

  private bodySwitch(): HTMLElement | null {
    if (this.films.every(({ replay }) => replay.meshes.length === 0)) return null;
    const box = html("input", { id: "bodies", type: "checkbox", checked: "" });
    box.addEventListener("input", () => {
      for (const film of this.films) film.bodies.group.visible = box.checked;
      this.stage.request();
    });
    return html("label", {}, box, "Bodies");
  }
}
