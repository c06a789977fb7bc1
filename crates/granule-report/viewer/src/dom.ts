/** Making elements. Strings only ever become text nodes, so no name from a scene can be markup. */

export type Child = Node | string | null | false;
type Attributes = Record<string, string | number>;

function filled<T extends Element>(element: T, attributes: Attributes, children: (Child | Child[])[]): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[K] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: (Child | Child[])[]
): SVGElementTagNameMap[K] {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Text in which no line can end inside a number. A browser would otherwise break `1.5e-7` after its hyphen. */
export function withWholeNumbers(text: string): Child[] {
  return text.split(/([\d.]+e-\d+)/).map((part, index) => (index % 2 ? html("span", { class: "whole" }, part) : part));
}

export function section(title: string, ...children: (Child | Child[])[]): HTMLElement {
  return html("section", { id: title.toLowerCase() }, html("h2", {}, title), ...children);
}
