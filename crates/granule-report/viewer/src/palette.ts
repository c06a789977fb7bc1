/** Colours that can be told apart with any common colour blindness. */

const CATEGORIES = ["#2b7bba", "#e8912d", "#1f9e78", "#c9609c", "#7a68c4", "#63b8e6", "#c2452d", "#bdb03a"];

export const NEUTRAL = "#8793a1";

/** From low to high, rising in lightness. */
export const RAMP = ["#3d4a9c", "#2f74b5", "#2a9fae", "#4cbf85", "#a8d454", "#fbe140"];

export function category(index: number): string {
  return CATEGORIES[index % CATEGORIES.length] ?? NEUTRAL;
}
