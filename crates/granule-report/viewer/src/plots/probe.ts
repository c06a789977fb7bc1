/** Choosing a place or a stretch along a plot, with a mouse, a finger or the keyboard. */

/** A pointer that moves by fewer pixels than this has tapped, and not dragged. */
const TAP_PIXELS = 6;

export interface Probed {
  /** The values along the axis at which the probe can stand, in ascending order. */
  stops: number[];
  /** The value along the axis under a pointer. */
  under(event: PointerEvent): number;
  showValues(at: number | null): void;
  showMeans(stretch: [from: number, until: number] | null): void;
}

export function nearest(values: number[], wanted: number): number {
  const distance = (index: number) => Math.abs((values[index] ?? Number.NaN) - wanted);
  return values.reduce((best, _, index) => (distance(index) < distance(best) ? index : best), 0);
}

export function attachProbe(picture: SVGElement, plot: Probed): void {
  const { stops } = plot;
  /** The stop at which the probe stands, and the one at which the chosen stretch began. */
  let [place, anchor] = [0, 0];
  /** Where on the page the pointer went down, while it is down. */
  let press: { x: number; at: number; hasDragged: boolean } | null = null;
  const showStretch = () => {
    const [from = 0, until = 0] = [stops[Math.min(anchor, place)], stops[Math.max(anchor, place)]];
    plot.showMeans(from < until ? [from, until] : null);
  };

  picture.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    press = { x: event.clientX, at: plot.under(event), hasDragged: false };
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (press && Math.abs(event.clientX - press.x) >= TAP_PIXELS) press.hasDragged = true;
    plot.showValues(press?.hasDragged ? null : plot.under(event));
    if (!press?.hasDragged) return;
    [anchor, place] = [nearest(stops, press.at), nearest(stops, plot.under(event))];
    showStretch();
  });
  picture.addEventListener("pointerup", () => {
    if (press && !press.hasDragged) {
      anchor = place = nearest(stops, press.at);
      plot.showValues(press.at);
      showStretch();
    }
    press = null;
  });
  // The browser has taken the finger for scrolling.
  picture.addEventListener("pointercancel", () => {
    press = null;
    plot.showValues(null);
  });
  // A finger leaves as soon as it is lifted, and its values should stay.
  picture.addEventListener("pointerleave", (event) => event.pointerType === "touch" || plot.showValues(null));
  picture.addEventListener("blur", () => plot.showValues(null));

  picture.addEventListener("keydown", (event) => {
    const leap = Math.ceil(stops.length / 10);
    const moves: Record<string, number> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      PageUp: -leap,
      PageDown: leap,
      Home: -stops.length,
      End: stops.length,
      Escape: 0,
    };
    const move = moves[event.key];
    if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    place = Math.max(0, Math.min(stops.length - 1, place + move));
    if (!event.shiftKey) anchor = place;
    plot.showValues(move === 0 || anchor !== place ? null : (stops[place] ?? null));
    showStretch();
  });
}
