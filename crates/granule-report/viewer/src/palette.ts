/** Colours that can be told apart with any common colour blindness. */

const CATEGORIES = ["#2b7bba", "#e8912d", "#1f9e78", "#c9609c", "#7a68c4", "#63b8e6", "#c2452d", "#bdb03a"];

export const NEUTRAL = "#8793a1";

/** From low to high, rising in lightness. */
export const RAMP = ["#3d4a9c", "#2f74b5", "#2a9fae", "#4cbf85", "#a8d454", "#fbe140"];

export function category(index: number): string {
  return CATEGORIES[index % CATEGORIES.length] ?? NEUTRAL;
}

/** One of many colours, each far in hue from those of nearby numbers. There are too many to suit colour blindness. */
export function scattered(index: number): string {
  const [hue, lightness] = [(index * 137.508 + 210) % 360, [0.5, 0.62, 0.42][index % 3] ?? 0.5];
  const channel = (offset: number) => {
    const sector = (offset + hue / 30) % 12;
    const level = lightness - 0.3 * Math.max(-1, Math.min(sector - 3, 9 - sector, 1));
    return Math.round(255 * level)
      .toString(16)
      .padStart(2, "0");
  };
  return `#${[0, 8, 4].map(channel).join("")}`;
}
