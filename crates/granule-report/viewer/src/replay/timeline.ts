/** The time slider and the play button. */

import type { Replay } from "../data";
import { html, svg } from "../dom";

/** A whole replay plays in about this time, within these bounds on one frame's. */
const [PLAY_MS, SHORTEST_MS, LONGEST_MS] = [5000, 25, 250];
const [PLAY, PAUSE] = ["M4 2l10 6-10 6z", "M3 2h4v12H3zM9 2h4v12H9z"];

export class Timeline {
  readonly element: HTMLElement;
  readonly label = html("output", { id: "moment" });
  private readonly times: number[];
  private readonly slider: HTMLInputElement;
  private readonly icon = svg("path", { d: PLAY });
  private readonly button = html(
    "button",
    { id: "play", "aria-label": "Play" },
    svg("svg", { viewBox: "0 0 16 16" }, this.icon),
  );
  /** Tells one spell of playing from the next. */
  private playing: symbol | undefined;

  /** `show` resolves once the picture is that of the slider's time. */
  constructor(
    replays: Replay[],
    private readonly show: () => Promise<void>,
  ) {
    // The finer replay sets the stops, and the other adds any that it has after that one's end.
    const [finer = [], other = []] = replays
      .map(({ frames }) => frames.flatMap((frame) => frame.time ?? []))
      .sort((a, b) => b.length - a.length);
    this.times = [...finer, ...other.filter((time) => time > (finer.at(-1) ?? 0))];
    const last = Math.max(0, this.times.length - 1);
    this.slider = html("input", { id: "time", type: "range", max: last, value: last, "aria-label": "Time" });
    this.slider.addEventListener("input", () => {
      this.setPlaying(false);
      void show();
    });
    this.button.addEventListener("click", () => (this.playing ? this.setPlaying(false) : void this.play()));
    this.element = html("div", { class: "timeline" }, this.button, this.slider, this.label);
    this.element.hidden = last === 0;
  }

  get time(): number {
    return this.times[this.slider.valueAsNumber] ?? 0;
  }

  private setPlaying(isPlaying: boolean): void {
    this.playing = isPlaying ? Symbol() : undefined;
    this.icon.setAttribute("d", isPlaying ? PAUSE : PLAY);
    this.button.setAttribute("aria-label", isPlaying ? "Pause" : "Play");
  }

  private async play(): Promise<void> {
    this.setPlaying(true);
    const [spell, count] = [this.playing, this.times.length];
    const interval = Math.min(LONGEST_MS, Math.max(SHORTEST_MS, PLAY_MS / count));
    while (this.playing === spell) {
      this.slider.valueAsNumber = (this.slider.valueAsNumber + 1) % count;
      if (this.slider.valueAsNumber === count - 1) this.setPlaying(false);
      await Promise.all([this.show(), new Promise((resolve) => setTimeout(resolve, interval))]);
    }
  }
}
