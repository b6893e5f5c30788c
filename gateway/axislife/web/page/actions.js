// What the buttons on an axis do. Each resolves to a sentence that confirms it, or to nothing if cancelled.

import { axisPath, write } from "./api.js";
import { ask, titled } from "./dialog.js";
import { element, html } from "./dom.js";

const SERVICE = {
  lubricated: {
    title: "Record greasing",
    hint: "Starts the grease interval afresh. The fatigue life used stays as it is.",
    done: "Greasing recorded",
  },
  replaced: {
    title: "Record replacement",
    hint: "The new part starts at 0%. The old part's history and the axis's odometer are kept.",
    done: "Replacement recorded",
  },
  inspected: {
    title: "Record inspection",
    hint: "Keeps what was found in the log. It changes no figure and clears no alert.",
    done: "Inspection recorded",
  },
};

const WHOLE_AXIS = "*";
const SEVERAL = "+";

/** The value of a `datetime-local` field, for the API. */
export const timeOf = (typed) => (typed ? new Date(typed).toISOString() : null);

export const lastWho = () => localStorage.getItem("who") || null;

function partChoices(axis, action) {
  const option = (value, text) => html("option", { value }, text);
  const mixed = axis.blocks.length > 1 && axis.parts.length > axis.blocks.length;
  return [
    // Replacing the wrong part would hide its wear, so nothing is chosen in advance.
    ...(action === "replaced" ? [option("", "Choose…")] : []),
    option(WHOLE_AXIS, "Whole axis"),
    ...(mixed ? [option("guide", "All blocks")] : []),
    ...axis.parts.map(({ part, ratings }) => option(part, ratings.model ? `${part} (${ratings.model})` : part)),
    ...(axis.parts.length > 2 ? [option(SEVERAL, "Several…")] : []),
  ];
}

/**
 * Asks who, when and why, and which of the parts if an `axis` is given. What was typed stays for the same `subject`.
 * `send` gets the details, the parts (none for the whole axis) and whether they had failed.
 */
export function askForService({ title, hint, subject, axis, action }, send) {
  const dialog = titled(element("service-dialog"), title, hint);
  const form = dialog.querySelector("form");
  const { part: choice, several, failed, who } = form.elements;
  if (form.dataset.subject !== subject) {
    form.reset();
    form.dataset.subject = subject;
    const box = ({ part }) => html("label", { class: "tick" }, html("input", { type: "checkbox", name: "ticked", value: part }), part);
    choice.replaceChildren(...(axis ? partChoices(axis, action) : []));
    several.replaceChildren(...(axis?.parts.map(box) ?? []));
  }
  choice.disabled = choice.parentElement.hidden = !axis;
  choice.onchange = () => void (several.hidden = choice.value !== SEVERAL);
  choice.onchange();
  failed.parentElement.hidden = action !== "replaced";
  who.value ||= lastWho() ?? "";
  return ask(dialog, async ({ part, at, note }, fields) => {
    const parts = part === SEVERAL ? fields.getAll("ticked") : part === WHOLE_AXIS ? [] : [part];
    if (part === SEVERAL && !parts.length) throw new Error("tick at least one part.");
    await send({ at: timeOf(at), who: who.value || null, note: note || null }, parts, failed.checked);
    localStorage.setItem("who", who.value);
  });
}

async function service(axis, { kind }) {
  const { title, hint, done } = SERVICE[kind];
  let entries;
  async function send(details, parts, failed) {
    const action = failed ? "failed" : kind;
    if (parts.length) ({ entries } = await write("service", { axis: axis.axis, action, parts, ...details }));
    else entries = [await write(`${axisPath(axis.axis)}/service`, { action, ...details })];
  }
  const about = { title: `${title}: ${axis.axis}`, hint, subject: `${axis.axis} ${kind}`, axis, action: kind };
  if (!(await askForService(about, send))) return null;
  const reset = entries.flatMap((entry) => entry.old_parts.map(({ part }) => part));
  return `${done} for ${axis.axis}.${reset.length ? ` Reset to new: ${reset.join(", ")}. The service log can undo it.` : ""}`;
}

async function undo(axis, { id }) {
  const path = `${axisPath(axis.axis)}/service/${id}/undo`;
  return (await ask(element("undo-dialog"), () => write(path, { who: lastWho() }))) && "Entry undone.";
}

async function acknowledge(axis, { kind, part }) {
  await write(`${axisPath(axis.axis)}/acknowledge`, { kind, part, who: lastWho() });
  return "Alert acknowledged.";
}

function askForSnooze(axis, which, title, hint) {
  const send = ({ hours }) => write(`${axisPath(axis.axis)}/snooze`, { ...which, who: lastWho(), hours: +hours });
  return ask(titled(element("snooze-dialog"), title, hint), send);
}

async function snooze(axis, { kind, part }) {
  const hint = "It stays on the page and sends no reminder meanwhile, unless it gets worse.";
  return (await askForSnooze(axis, { kind, part }, "Snooze this alert", hint)) && "Alert snoozed.";
}

async function shutdown(axis) {
  const hint = "Nobody is notified meanwhile that this axis stands still. Its other alerts are sent as usual.";
  return (await askForSnooze(axis, { kind: "standstill" }, `Shutdown: ${axis.axis}`, hint)) && "The standstill alert is snoozed.";
}

export const ACTIONS = { service, undo, acknowledge, snooze, shutdown };
