/** Errors, warnings, and what the report leaves out. */

import type { Run } from "../data";
import { html } from "../dom";

function owned(run: Run, runs: Run[], text: string): string {
  return runs.length > 1 ? `${run.name}: ${text}` : text;
}

export function notices(runs: Run[]): HTMLElement | null {
  const items = runs.flatMap((run) => {
    const notice = (kind: string, text: string) =>
      html("li", { "data-kind": kind }, html("strong", {}, kind), owned(run, runs, text));
    const { error, warnings } = run.summary ?? {};
    return [
      typeof error === "string" && notice("Error", error),
      !run.summary && notice("Warning", "There is no summary: the work may still be going on, or have been killed."),
      ...(Array.isArray(warnings) ? warnings : []).map((warning) => notice("Warning", String(warning))),
      ...run.problems.map((problem) => notice("Left out", problem)),
    ];
  });
  return items.some(Boolean) ? html("ul", { class: "notices" }, items) : null;
}

export function thinning(runs: Run[]): HTMLElement | null {
  const items = runs.flatMap((run) => run.notes.map((note) => html("li", {}, owned(run, runs, note))));
  return items.length > 0 ? html("ul", { class: "notes" }, items) : null;
}
